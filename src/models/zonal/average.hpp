#pragma once

#include <cmath>
#include <optional>
#include <span>

namespace meritsweep::zonal {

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

inline std::optional<double> mean_of(std::span<const double> values) {
    Average average;
    for (const double value : values) average.add(value);
    return average.mean();
}

inline std::optional<double> standard_deviation_of(std::span<const double> values) {
    const auto mean = mean_of(values);
    if (!mean) return std::nullopt;
    Average squares;
    for (const double value : values) squares.add((value - *mean) * (value - *mean));
    return std::sqrt(squares.mean().value_or(0));
}

/// For a table: without the digits that are the solver's noise, and empty for NaN.
inline std::optional<double> rounded(std::optional<double> value) {
    if (!value || std::isnan(*value)) return std::nullopt;
    double scale = 1e6;
    while (scale > 1 && std::abs(*value) * scale >= 1e10) scale /= 10;
    return std::round(*value * scale) / scale + 0.0;  // Adding 0 turns -0 into 0.
}

}  // namespace meritsweep::zonal
