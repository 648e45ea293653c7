#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "numerics/random.hpp"

namespace meritsweep {

/// Mean, variance and extremes of a stream of numbers, by Welford's update.
struct RunningMoments {
    std::uint64_t count = 0;
    double mean = 0;
    double squared_deviations = 0;
    double least = std::numeric_limits<double>::infinity();
    double most = -std::numeric_limits<double>::infinity();

    void add(double x);

    /// Of the numbers themselves: divided by their count.
    double variance() const { return squared_deviations / static_cast<double>(count); }

    /// Whether the numbers differ by no more than rounding error.
    bool is_constant() const;
};

/// All the numbers of a stream up to `capacity`, and beyond that a uniform random choice of them.
class Reservoir {
public:
    static constexpr std::size_t capacity = 100000;

    void add(double x);
    std::vector<double>& kept() { return kept_; }

private:
    std::vector<double> kept_;
    std::uint64_t seen_ = 0;
    Random random_{0};
};

/// Interpolates between order statistics, as NumPy and R do by default. Reorders `numbers`.
double sample_quantile(std::span<double> numbers, double probability);

/// An estimate with its 95% confidence interval.
struct IntervalEstimate {
    double value = 0;
    double low = 0;
    double high = 0;
};

}  // namespace meritsweep
