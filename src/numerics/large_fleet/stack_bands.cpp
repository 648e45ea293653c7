#include "numerics/large_fleet/stack_bands.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numerics/large_fleet/tilt.hpp"

namespace meritsweep {

void Extent::add(const Extent& other, double sign) {
    mean += sign * other.mean;
    variance += sign * other.variance;
    least += sign * other.least;
    most += sign * other.most;
    low += sign * other.low;
    high += sign * other.high;
}

StackBands::StackBands(const StackProblem& problem)
    : problem_(problem), chances_(problem.orders.size()), levels_(problem.orders.size()) {
    measure_kinds();
    for (std::size_t i = 0; i < chances_.size(); ++i) plan(problem.orders[i], chances_[i], levels_[i]);
}

/// Any tilt gives true bounds. Those that are best for the first order's whole fleet serve for all stacks.
void StackBands::measure_kinds() {
    const double rarity = std::log(std::max(1e10, 1000 / problem_.tolerance));
    std::vector<Kind> units = problem_.orders.front().always;
    units.insert(units.end(), problem_.orders.front().offers.begin(), problem_.orders.front().offers.end());
    UnitMix mix = mix_of(problem_.kinds, units);
    // A placeholder for imports would leave only tilts that suit no stack without it.
    double total = 0;
    for (const auto& [taps, count] : mix) total += static_cast<double>(count * taps.back().shift);
    std::erase_if(mix, [&](const AlikeUnits& alike) {
        return 8 * static_cast<double>(alike.taps.back().shift) > total;
    });
    const Tilted plain = tilted(mix, 0);
    const double down = plain.variance > 0 ? far_level(mix, plain, Side::below, rarity).further_tilt : 1;
    const double up = plain.variance > 0 ? far_level(mix, plain, Side::above, rarity).further_tilt : -1;
    low_margin_ = rarity / down;
    high_margin_ = -rarity / up;
    for (const Taps& taps : problem_.kinds) {
        const Tilted own = tilted(taps, 0);
        extents_.push_back({own.mean, own.variance, static_cast<double>(taps.front().shift),
                            static_cast<double>(taps.back().shift), -tilted(taps, down).log_mass / down,
                            -tilted(taps, up).log_mass / up});
    }
}

void StackBands::plan(const StackOrder& order, StackChances& chances, std::vector<double>& levels) {
    const auto count = static_cast<std::uint32_t>(order.loads_mw.size());
    chances.places.resize(count);
    std::iota(chances.places.begin(), chances.places.end(), 0);
    std::ranges::sort(chances.places, {},
                      [&](std::uint32_t place) { return std::pair(order.loads_mw[place], place); });
    for (const std::uint32_t place : chances.places) {
        levels.push_back(
            level_short_of(chances.loads_mw.emplace_back(order.loads_mw[place]), problem_.step_mw));
        if (levels.back() < 0) ++chances.idle;
    }
    highest_level_ = std::max(highest_level_, levels.back());
    std::vector<double> above_mwh(count + 1);
    for (std::size_t rank = count; rank-- > 0;)
        above_mwh[rank] = above_mwh[rank + 1] + chances.loads_mw[rank];

    Extent settled;
    Extent extent;
    for (const Kind kind : order.always) settled.add(extents_[kind]);
    extent = settled;
    for (const auto& part : order.must_run) extent.add(extents_[part.kind]);
    auto must_run = order.must_run.begin();
    StackChances::Row row{chances.idle, chances.idle};
    chances.unmet_mwh.reserve(order.offers.size() + 1);
    for (std::size_t stack = 0;; ++stack) {
        row.offset += row.end - row.first;
        const double low = lowest(extent);
        const double high = highest(extent);
        while (row.first < count && levels[row.first] < low) ++row.first;
        if (row.first == count) break;
        row.end = std::max(row.end, row.first);
        while (row.end < count && levels[row.end] < high) ++row.end;
        row.end == chances.idle ? void(++chances.first_stack) : chances.rows.push_back(row);
        widest_ = std::max({widest_, high - low, highest(settled) - lowest(settled)});
        const double mean_mw = extent.mean * problem_.step_mw;
        chances.unmet_mwh.push_back(above_mwh[row.end] - (count - row.end) * mean_mw);
        if (problem_.keeps_hourly_unmet) chances.mean_mw.push_back(mean_mw);
        if (stack == order.offers.size()) {
            row.offset += row.end - row.first;
            break;
        }
        settled.add(extents_[order.offers[stack]]);
        extent.add(extents_[order.offers[stack]]);
        if (must_run != order.must_run.end() && must_run->offer == stack)
            extent.add(extents_[must_run++->kind], -1);
    }
    chances.rows.shrink_to_fit();
    chances.unmet_mwh.shrink_to_fit();
    chances.probabilities.resize(row.offset);
    if (problem_.keeps_hourly_unmet) chances.hourly_unmet_mw.resize(row.offset);
}

void StackBands::record(std::size_t order, std::size_t stack, std::size_t first,
                        std::span<const double> probabilities, std::span<const double> unmet_steps) {
    StackChances& chances = chances_[order];
    const StackChances::Row& row = chances.rows[stack - chances.first_stack];
    const std::size_t offset = row.offset + first - row.first;
    const double step_mw = problem_.step_mw;
    double sum_mwh = 0;
    for (std::size_t i = 0; i < probabilities.size(); ++i) {
        const double over_mw = chances.loads_mw[first + i] - (levels_[order][first + i] + 0.5) * step_mw;
        const double unmet_mw = unmet_steps[i] * step_mw + probabilities[i] * over_mw;
        chances.probabilities[offset + i] = Probability(probabilities[i]);
        if (problem_.keeps_hourly_unmet) chances.hourly_unmet_mw[offset + i] = unmet_mw;
        sum_mwh += unmet_mw;
    }
    chances.unmet_mwh[stack] += sum_mwh;
}

}  // namespace meritsweep
