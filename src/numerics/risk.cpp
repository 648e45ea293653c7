#include "numerics/risk.hpp"

#include <algorithm>
#include <cmath>

namespace meritsweep {

std::vector<Chance> equally_likely(std::vector<double> values) {
    // Most simulated years lose no load, and sorting so many equal values would take long.
    const auto least = std::ranges::min(values);
    const auto others =
        std::partition(values.begin(), values.end(), [least](double value) { return value == least; });
    std::sort(others, values.end());
    std::vector<Chance> chances;
    chances.reserve(static_cast<std::size_t>(values.end() - others) + 1);
    for (const double value : values) {
        if (chances.empty() || chances.back().value != value) chances.push_back({value, 0});
        ++chances.back().probability;
    }
    for (Chance& chance : chances) chance.probability /= static_cast<double>(values.size());
    return chances;
}

double quantile(Chances chances, double level, double tie_share) {
    const double most_above = (1 - level) * (1 + tie_share) + 1e-15;
    double above = 0;
    for (std::size_t i = chances.size() - 1; i > 0 && level > 0; --i) {
        above += chances[i].probability;
        if (above > most_above) return chances[i].value;
    }
    return chances.front().value;
}

double sample_quantile(std::span<double> numbers, double level) {
    const double position = level * static_cast<double>(numbers.size() - 1);
    const auto below = numbers.begin() + static_cast<std::ptrdiff_t>(position);
    std::nth_element(numbers.begin(), below, numbers.end());
    if (below + 1 == numbers.end()) return *below;
    return std::lerp(*below, *std::min_element(below + 1, numbers.end()), position - std::floor(position));
}

TailRisk tail_risk(Chances chances, double beta, double tie_share) {
    const double at_risk = quantile(chances, beta, tie_share);
    double excess = 0;
    for (const auto& [value, probability] : chances) excess += probability * std::max(value - at_risk, 0.0);
    return {at_risk, at_risk + excess / (1 - beta)};
}

// Half the distance between the quantiles one binomial standard error to either side.
double quantile_standard_error(Chances chances, double level, double draws) {
    const double level_error = std::sqrt(level * (1 - level) / draws);
    return (quantile(chances, level + level_error) - quantile(chances, level - level_error)) / 2;
}

double cvar_standard_error(Chances chances, double beta, double draws) {
    const auto [at_risk, cvar] = tail_risk(chances, beta);
    double variance = 0;
    for (const auto& [value, probability] : chances)
        variance += probability * std::pow(std::max(value - at_risk, 0.0) / (1 - beta) - (cvar - at_risk), 2);
    return std::sqrt(variance / (draws - 1));
}

}  // namespace meritsweep
