#pragma once

#include "numerics/sampling/bootstrap.hpp"

namespace meritsweep {

struct SobolIndex {
    IntervalEstimate first_order;
    IntervalEstimate total;
};

/// Sobol indices of one result from a Saltelli design: the first-order estimator of Saltelli et al. (2010)
/// on the centred result, and Jansen's (1999) total. Checked against the Ishigami and Sobol g functions.
class SobolIndices {
public:
    SobolIndices(std::size_t parameters, std::uint64_t base_rows);

    /// The results of the next base row's k + 2 points, in the design's order.
    void add(std::span<const double> row);

    /// One for each parameter; nothing if the result has no variance over the points A and B.
    std::optional<std::vector<SobolIndex>> estimate(std::size_t resamples, const Random& random) const;

private:
    std::size_t parameters_;
    std::uint64_t rows_ = 0;
    double origin_ = 0;  ///< Taken off every result, so that a large mean costs no digits.
    Bootstrap bootstrap_;
};

}  // namespace meritsweep
