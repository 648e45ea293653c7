#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "numerics/statistics.hpp"

namespace meritsweep {

/// Percentile intervals for statistics that are functions of sums over a design's rows. Past 1,024 rows,
/// runs of consecutive rows are summed and resampled together, which bounds time and memory.
class Bootstrap {
public:
    static constexpr std::uint64_t most_runs = 1024;

    /// Fills the statistics from the sums; false where they do not exist.
    using Statistics = std::function<bool(std::span<const double> sums, std::span<double> statistics)>;

    Bootstrap(std::uint64_t rows, std::size_t sums);

    /// The sums to which a row adds its terms.
    std::span<double> sums_of(std::uint64_t row);

    /// Nothing if the statistics do not exist, or are not finite, on the rows as they are.
    std::optional<std::vector<IntervalEstimate>> estimate(std::size_t count, const Statistics& statistics,
                                                          std::size_t resamples, Random random) const;

private:
    std::uint64_t rows_;
    std::uint64_t runs_;
    std::size_t width_;
    std::vector<double> sums_;
};

}  // namespace meritsweep
