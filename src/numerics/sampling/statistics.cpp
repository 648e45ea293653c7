#include "numerics/sampling/statistics.hpp"

#include <algorithm>
#include <cmath>

namespace meritsweep {

void RunningMoments::add(double x) {
    const double deviation = x - mean;
    mean += deviation / static_cast<double>(++count);
    squared_deviations += deviation * (x - mean);
    least = std::min(least, x);
    most = std::max(most, x);
}

bool RunningMoments::is_constant() const {
    return most - least <= 1e-11 * std::max(std::abs(least), std::abs(most));
}

void Reservoir::add(double x) {
    if (++seen_ <= capacity) {
        kept_.push_back(x);
    } else if (const auto place = random_.index(seen_); place < capacity) {
        kept_[place] = x;
    }
}

double sample_quantile(std::span<double> numbers, double probability) {
    const double position = probability * static_cast<double>(numbers.size() - 1);
    const auto below = numbers.begin() + static_cast<std::ptrdiff_t>(position);
    std::nth_element(numbers.begin(), below, numbers.end());
    if (below + 1 == numbers.end()) return *below;
    return std::lerp(*below, *std::min_element(below + 1, numbers.end()), position - std::floor(position));
}

}  // namespace meritsweep
