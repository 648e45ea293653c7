#include "numerics/capacity_step.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numbers>
#include <numeric>
#include <optional>
#include <utility>

#include "numerics/level_list.hpp"

namespace meritsweep {
namespace {

// Work is counted in the levels that units are added to, at about three a nanosecond.

/// Nothing else is considered if so few steps hold a fleet, and no fewer are used to approximate one.
constexpr double few_levels = 2.5e5;
/// A fleet of 200 GW in steps of 0.1 MW, or 16 MB a table. These are used whatever the work.
constexpr double many_levels = 2e6;
constexpr double most_levels = 1e7;
constexpr double most_listed = 1.1e6;
constexpr double work_per_listed = 16;
constexpr double most_exact_work = 1e11;
constexpr double usual_rough_work = 4e9;
constexpr double most_rough_work = 4e11;

bool is_whole_steps(double capacity_mw, double step_mw) {
    const double steps = steps_in(capacity_mw, step_mw);
    return steps == std::nearbyint(steps);
}

bool fit_step(const std::vector<double>& sizes_mw, double step_mw) {
    return std::ranges::all_of(sizes_mw, [step_mw](double mw) { return is_whole_steps(mw, step_mw); });
}

/// The fewest parts of a step of which the size is a whole number, by its continued fraction; 0 if over
/// `most`.
double parts_to_hold(double size_mw, double step_mw, double most) {
    double rest = size_mw / step_mw;
    double earlier = 0;
    double parts = 1;
    while (parts <= most && !is_whole_steps(size_mw, step_mw / parts)) {
        rest = 1 / (rest - std::floor(rest));
        earlier = std::exchange(parts, std::floor(rest) * parts + earlier);
    }
    return parts <= most ? parts : 0;
}

/// Sizes with a few decimals have one, also after they are scaled by any one factor. 0 if it is too fine.
double common_divisor(const std::vector<double>& sizes_mw, double finest_mw) {
    if (std::ranges::min(sizes_mw) > 0.05 && std::ranges::max(sizes_mw) < 1e14 && fit_step(sizes_mw, 0.1)) {
        std::int64_t tenths = 0;
        for (const double mw : sizes_mw) tenths = std::gcd(tenths, std::llround(mw * 10));
        const double step_mw = static_cast<double>(tenths) / 10;
        return step_mw >= finest_mw ? step_mw : 0;
    }
    const double smallest_mw = std::ranges::min(sizes_mw);
    double parts = 1;
    for (const double mw : sizes_mw) {
        parts *= parts_to_hold(mw, smallest_mw / parts, smallest_mw / parts / finest_mw);
        if (parts == 0) return 0;
    }
    return fit_step(sizes_mw, smallest_mw / parts) ? smallest_mw / parts : 0;
}

/// The most distinct sums up to `highest_mw` that the first units have; nothing if that is over `most`.
std::optional<double> distinct_sums(const FleetStates& units, double highest_mw, double most) {
    LevelList sums;
    LevelList next;
    LevelList spare;
    sums.append(0, 1);
    for (const auto& states : units) {
        // A unit that is always in one state only moves the sums.
        const auto is_uncertain = [](const CapacityState& state) {
            return state.probability > 0 && state.probability < 1;
        };
        if (std::ranges::none_of(states, is_uncertain)) continue;
        next = sums;
        for (const auto& state : states) {
            if (state.capacity_mw == 0 || state.probability == 0) continue;
            spare.assign_sum(next, sums, state.capacity_mw, 1, highest_mw);
            std::swap(next, spare);
        }
        std::swap(sums, next);
        if (static_cast<double>(sums.mw().size()) > most) return std::nullopt;
    }
    return static_cast<double>(sums.mw().size());
}

/// The first of ..., 0.1, 0.2, 0.5, 1, 2, ... that is at least `finest_mw`.
double round_step(double finest_mw) {
    for (double decade = 1;;) {
        for (const double billionths : {decade, 2 * decade, 5 * decade}) {
            if (billionths / 1e9 >= finest_mw) return billionths / 1e9;
        }
        decade *= 10;
    }
}

}  // namespace

double steps_in(double capacity_mw, double step_mw) {
    const double steps = capacity_mw / step_mw;
    const double whole = std::nearbyint(steps);
    return std::abs(steps - whole) * step_mw < 1e-9 + 1e-14 * capacity_mw ? whole : steps;
}

TableLimits CapacityStep::limits(double load_mw) const {
    load_mw = std::clamp(load_mw, 0.0, highest_mw);
    if (is_listed()) return {.highest_mw = load_mw};
    return {.levels = static_cast<std::size_t>(std::min(load_mw / mw, levels)) + 3, .highest_mw = highest_mw};
}

CapacityStep CapacityStep::coarser() const {
    // An irrational ratio, so that round loads and capacities do not fall alike on both.
    CapacityStep other = *this;
    if (!exact) other.mw *= std::numbers::phi + 1;
    return other;
}

CapacityStep choose_step(const FleetStates& units, const TableDemand& demand) {
    const double highest_mw = std::max(demand.highest_mw, 0.0);
    std::vector<double> sizes_mw = demand.also_mw;
    double total_mw = 0;
    for (const auto& states : units) {
        double most_mw = 0;
        for (const auto& [capacity_mw, probability] : states) {
            if (probability == 0 || capacity_mw > highest_mw) continue;
            sizes_mw.push_back(capacity_mw);
            most_mw = std::max(most_mw, capacity_mw);
        }
        total_mw += most_mw;
    }
    std::erase_if(sizes_mw, [](double mw) { return mw < 1e-9; });
    const auto count = static_cast<double>(units.size());
    const double additions = std::max({demand.additions, count, 1.0});
    const double span_mw = std::min(total_mw, highest_mw);
    // A unit that lies between two steps may add one more level than its capacity.
    const auto in_steps = [&](double step_mw, bool exact) {
        return CapacityStep{step_mw, exact, highest_mw,
                            std::min(total_mw / step_mw + count, highest_mw / step_mw)};
    };
    if (sizes_mw.empty()) return in_steps(std::max(demand.least_step_mw, 1.0), true);

    const double width_mw = std::max(span_mw, std::ranges::max(sizes_mw));
    const double divisor_mw = common_divisor(sizes_mw, width_mw / most_levels);
    if (demand.least_step_mw > std::max(divisor_mw, width_mw / most_levels))
        return in_steps(demand.least_step_mw, fit_step(sizes_mw, demand.least_step_mw));
    const double levels = divisor_mw > 0 ? width_mw / divisor_mw : any_capacity_mw;
    if (levels <= few_levels || (demand.takes_any_step && divisor_mw > 0)) return in_steps(divisor_mw, true);
    const double most_sums =
        std::min(most_listed, std::min(levels, most_exact_work / additions) / work_per_listed);
    if (const auto sums = distinct_sums(units, highest_mw, most_sums)) return {0, true, highest_mw, *sums};
    if (levels <= many_levels || levels * additions <= most_exact_work) return in_steps(divisor_mw, true);
    const double rough_levels = std::clamp(usual_rough_work / additions,
                                           std::min(few_levels, most_rough_work / additions), many_levels);
    return in_steps(round_step(width_mw / rough_levels), false);
}

}  // namespace meritsweep
