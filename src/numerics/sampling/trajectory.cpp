#include "numerics/sampling/trajectory.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "numerics/random.hpp"
#include "numerics/sampling/distribution.hpp"
#include "numerics/sampling/permutation.hpp"

namespace meritsweep {
namespace {

struct Move {
    double start;
    double end;
};

Move from_level(std::uint64_t level, std::uint64_t levels) {
    const double start = (static_cast<double>(level) + 0.5) / static_cast<double>(levels);
    return {start, start + (start < 0.5 ? 0.5 : -0.5)};
}

bool lists_texts(const SampledParameter& parameter) {
    return std::holds_alternative<std::string>(parameter.values.front());
}

/// A place within a slice is drawn, not its middle, so that each value comes as often as its weight says.
Move among_own_levels(const SampledParameter& parameter, const Random& stream, std::uint64_t trajectory) {
    const std::uint64_t count = parameter.values.size();
    const std::uint64_t slice =
        permuted(trajectory % count, count, stream.of("round").of(trajectory / count));
    Random random = stream.of(trajectory);
    const auto within = [&](std::uint64_t chosen) {
        return (static_cast<double>(chosen) + random.uniform()) / static_cast<double>(count);
    };
    const double place = within(slice);
    if (lists_texts(parameter)) return {place, within((slice + 1 + random.index(count - 1)) % count)};
    const double low = place / 2;
    return random.index(2) == 0 ? Move{low, low + 0.5} : Move{low + 0.5, low};
}

}  // namespace

Trajectory morris_trajectory(const Sample& sample, std::uint64_t index) {
    const Random design = Random(sample.seed).of("morris");
    Random random = design.of(index);
    Trajectory trajectory;
    for (std::size_t i = 0; i < sample.parameters.size(); ++i) {
        const SampledParameter& parameter = sample.parameters[i];
        // Drawn for every parameter, so that a list with its own levels moves no other's.
        Move move = from_level(random.index(sample.levels), sample.levels);
        if (parameter.own_levels) move = among_own_levels(parameter, design.of(parameter.name), index);
        trajectory.start.push_back(move.start);
        trajectory.end.push_back(move.end);
        trajectory.order.push_back(i);
        std::swap(trajectory.order[i], trajectory.order[random.index(i + 1)]);
    }
    return trajectory;
}

void sort_for_morris(SampledParameter& parameter) {
    if (parameter.values.empty() || lists_texts(parameter)) return;
    std::vector<std::pair<Value, double>> weighted;
    for (std::size_t i = 0; i < parameter.arguments.size(); ++i)
        weighted.emplace_back(parameter.values[i], parameter.arguments[i]);
    std::ranges::sort(weighted);
    std::ranges::sort(parameter.values);
    std::ranges::transform(weighted, parameter.arguments.begin(), &std::pair<Value, double>::second);
}

bool needs_own_levels(const SampledParameter& parameter, std::uint64_t levels) {
    if (parameter.values.empty()) return false;
    const Distribution distribution(parameter);
    std::set<Value> reached{distribution.quantile(from_level(0, levels).start)};
    for (std::size_t before = 0; reached.size() > before;) {
        before = reached.size();
        for (std::uint64_t level = 0; level < levels; ++level) {
            const Move move = from_level(level, levels);
            if (!lists_texts(parameter) || reached.contains(distribution.quantile(move.start)))
                reached.insert(distribution.quantile(move.end));
        }
    }
    return reached != std::set(parameter.values.begin(), parameter.values.end());
}

}  // namespace meritsweep
