#include "numerics/statistics.hpp"

#include <numeric>

namespace meritsweep {

void RunningMoments::add(const RunningMoments& other) {
    if (other.count == 0) return;
    const double deviation = other.mean - mean;
    const double share = static_cast<double>(other.count) / static_cast<double>(count + other.count);
    squared_deviations +=
        other.squared_deviations + deviation * deviation * static_cast<double>(count) * share;
    mean += deviation * share;
    count += other.count;
    least = std::min(least, other.least);
    most = std::max(most, other.most);
}

std::optional<double> RunningMoments::estimated_sd() const {
    return count > 1 ? std::optional(std::sqrt(squared_deviations / static_cast<double>(count - 1)))
                     : std::nullopt;
}

double RunningMoments::standard_error() const {
    return count > 1
               ? std::sqrt(squared_deviations / static_cast<double>(count - 1) / static_cast<double>(count))
               : 0;
}

std::optional<double> mean_of(std::span<const double> values) {
    Average average;
    for (const double value : values) average.add(value);
    return average.mean();
}

std::optional<double> standard_deviation_of(std::span<const double> values) {
    const auto mean = mean_of(values);
    if (!mean) return std::nullopt;
    Average squares;
    for (const double value : values) squares.add((value - *mean) * (value - *mean));
    return std::sqrt(squares.mean().value_or(0));
}

bool RunningMoments::is_constant() const {
    return most - least <= 1e-11 * std::max(std::abs(least), std::abs(most));
}

std::vector<double> shared_out(double total, std::vector<double> weights) {
    const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
    for (double& weight : weights)
        weight = total * (sum > 0 ? weight / sum : 1 / static_cast<double>(weights.size()));
    return weights;
}

void Reservoir::add(double x) {
    if (++seen_ <= capacity) {
        kept_.push_back(x);
    } else if (const auto place = random_.index(seen_); place < capacity) {
        kept_[place] = x;
    }
}

}  // namespace meritsweep
