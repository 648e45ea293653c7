#include "numerics/large_fleet/smoothness.hpp"

#include <algorithm>
#include <cmath>

namespace meritsweep {
namespace {

/// The rest of the tolerance is for the error of the comparison itself, and for the terms that are dropped
/// later.
double most_roughness(const SmoothStacks& smooth) {
    return 0.9 * smooth.tolerance();
}

/// A cheap trial at a few levels, which most rough tables fail.
bool agrees_at_some_levels(const UnmetTable& table, const Spectrum& spectrum, SmoothStacks& smooth) {
    const Extent& extent = table.extent();
    const double last = table.first_level() + static_cast<double>(table.values().size()) - 2;
    std::vector<double> levels;
    for (int i = -8; i < 8; ++i)
        levels.push_back(std::clamp(std::floor(extent.mean + i * std::sqrt(extent.variance) / 7),
                                    table.first_level(), last));
    const std::vector<double> probabilities = smooth.probabilities(spectrum, extent, levels);
    for (std::size_t i = 0; i < levels.size(); ++i) {
        if (std::abs(table.at(levels[i] + 1) - table.at(levels[i]) - probabilities[i]) >
            most_roughness(smooth))
            return false;
    }
    return true;
}

/// The spectrum is summed at about every hundredth of a standard deviation, with parabolas in between.
bool agrees_at_all_levels(const UnmetTable& table, const Spectrum& spectrum, SmoothStacks& smooth) {
    const std::span<const double> values = table.values();
    const double most = most_roughness(smooth);
    const auto half = static_cast<std::size_t>(std::sqrt(table.extent().variance) * std::cbrt(most)) + 1;
    std::vector<double> levels;
    for (std::size_t i = 0; i < values.size() + 2 * half; i += half)
        levels.push_back(table.first_level() + static_cast<double>(i));
    const std::vector<double> nodes = smooth.probabilities(spectrum, table.extent(), levels);
    const double spacing = 1 / static_cast<double>(half);
    for (std::size_t node = 0; node * half + 1 < values.size(); node += 2) {
        const double bend = (nodes[node + 2] - 2 * nodes[node + 1] + nodes[node]) / 2;
        const double slope = nodes[node + 1] - nodes[node] - bend;
        const double* const unmet = &values[node * half];
        const auto count = static_cast<int>(std::min(2 * half, values.size() - 1 - node * half));
        int misses = 0;
        for (int i = 0; i < count; ++i) {
            const double x = i * spacing;
            misses +=
                std::abs(unmet[i + 1] - unmet[i] - (nodes[node] + x * (slope + x * bend))) > most ? 1 : 0;
        }
        if (misses > 0) return false;
    }
    return true;
}

}  // namespace

bool is_smooth(const UnmetTable& table, const Spectrum& spectrum, SmoothStacks& smooth) {
    return table.values().size() > 1 && agrees_at_some_levels(table, spectrum, smooth) &&
           agrees_at_all_levels(table, spectrum, smooth);
}

}  // namespace meritsweep
