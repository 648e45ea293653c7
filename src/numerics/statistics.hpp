#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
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

    void add(double x) {
        const double deviation = x - mean;
        mean += deviation / static_cast<double>(++count);
        squared_deviations += deviation * (x - mean);
        least = std::min(least, x);
        most = std::max(most, x);
    }

    /// As if the other's numbers were added, but for rounding (Chan, Golub and LeVeque 1979).
    void add(const RunningMoments& other);

    /// Of what the numbers are independent draws from; nothing for fewer than two.
    std::optional<double> estimated_sd() const;
    /// Of the mean of such draws.
    double standard_error() const;
    /// Of the numbers themselves: divided by their count.
    double variance() const { return squared_deviations / static_cast<double>(count); }

    /// Whether the numbers differ by no more than rounding error.
    bool is_constant() const;
};

/// A weighted mean that passes over NaN, which stands for a gap in the observations.
class Average {
public:
    void add(std::optional<double> value, double weight = 1) {
        if (!value || std::isnan(*value)) return;
        sum_ += weight * *value;
        weight_ += weight;
    }

    /// Nothing if nothing was added.
    std::optional<double> mean() const { return weight_ > 0 ? std::optional(sum_ / weight_) : std::nullopt; }

private:
    double sum_ = 0;
    double weight_ = 0;
};

// Of the numbers themselves, but for NaN.
std::optional<double> mean_of(std::span<const double> values);
std::optional<double> standard_deviation_of(std::span<const double> values);

/// `total` in proportion to the weights, which are at least 0; equally if all are 0.
std::vector<double> shared_out(double total, std::vector<double> weights);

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

/// An estimate with its 95% confidence interval.
struct IntervalEstimate {
    double value = 0;
    double low = 0;
    double high = 0;
};

}  // namespace meritsweep
