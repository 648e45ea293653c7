#pragma once

#include <optional>
#include <vector>

#include "analysis/findings.hpp"
#include "analysis/layouts.hpp"
#include "numerics/sampling/elementary_effects.hpp"
#include "numerics/sampling/sobol_indices.hpp"
#include "results/row.hpp"

namespace meritsweep {

/// What is kept of one headline result over a sample.
struct SampledResult {
    RunningMoments everywhere;
    std::optional<Finding> gaps;  ///< Why some points have no value.

    /// Over the points that are draws of their own: of a Saltelli design, A and B.
    RunningMoments moments;
    Reservoir values;
    std::uint64_t missing = 0;

    std::optional<SobolIndices> sobol;
    std::optional<ElementaryEffects> morris;
    std::uint64_t complete_blocks = 0;
    std::vector<double> block;  ///< The values so far of the present base row or trajectory.
};

struct SampledPrice {
    MeanAndVariance headlines;
    RunningMoments means;
    RunningMoments variances;
};

/// The results of a sample at one combination of the grid, gathered row by row in bounded memory.
class SampleResults {
public:
    /// `sample` must outlive the object.
    SampleResults(const Sample& sample, std::size_t headlines, const std::vector<MeanAndVariance>& prices);

    /// The next row of `summary`, whose column `status` is given.
    void add(const Row& row, std::size_t status);

    std::uint64_t points() const { return points_; }
    std::vector<SampledResult>& results() { return results_; }
    const std::vector<SampledPrice>& prices() const { return prices_; }

private:
    void add_draw();
    void close_block();

    const Sample* sample_;
    std::uint64_t block_size_;
    std::uint64_t points_ = 0;
    std::vector<std::optional<double>> row_;
    std::vector<SampledResult> results_;
    std::vector<SampledPrice> prices_;
};

}  // namespace meritsweep
