#pragma once

#include <vector>

#include "numerics/sampling/sample.hpp"

namespace meritsweep {

/// The distribution of a sampled parameter, truncated to its [low, high]. A whole number n takes the
/// probability of n - 1/2 to n + 1/2, and a bounded distribution reaches half a step past its ends.
class Distribution {
public:
    explicit Distribution(SampledParameter parameter);

    /// The value with `probability` below it, for a probability strictly between 0 and 1.
    Value quantile(double probability) const;

    /// The probability that truncation leaves, before it is scaled back to 1.
    double kept_share() const { return below_high_ - below_low_; }

private:
    enum class Shape { uniform, log_uniform, normal, triangular, listed };

    double untruncated_cdf(double x) const;
    double untruncated_quantile(double probability) const;

    SampledParameter parameter_;
    Shape shape_ = Shape::listed;
    std::vector<double> arguments_;  ///< For listed values, their cumulative weights.
    double below_low_ = 0;
    double below_high_ = 1;
};

}  // namespace meritsweep
