#include "scenario/large_fleet.hpp"

#include <algorithm>
#include <map>

#include "numerics/large_fleet/whole_fleet.hpp"
#include "scenario/outages.hpp"

namespace meritsweep {
namespace {

std::shared_ptr<WholeFleet> whole_fleet(const std::vector<Unit>& units, std::size_t hour,
                                        const CapacityStep& step) {
    UnitKinds kinds(step);
    std::vector<Kind> serving;
    serving.reserve(units.size());
    const Unit* last = nullptr;
    for (const Unit& unit : units) {
        if (unit.is_planned_out(hour)) continue;
        const bool is_as_last = last != nullptr && unit.fails_like(*last);
        serving.push_back(is_as_last ? serving.back()
                                     : kinds.kind_of(unit.states_at(hour), redraws_per_h(unit).value_or(0)));
        last = &unit;
    }
    return WholeFleet::shared(mix_of(kinds.all(), serving), step.mw);
}

/// An error in the stacks' probabilities moves a mean price by up to that error times the range of the
/// prices. This tolerance keeps that under 1e-5 of half the median cost, by capacity. It does the same for a
/// markup in proportion to capacity, whose range is wide only beside a unit that is larger than any load.
double tolerance_for(const MeritOrder& order, double highest_mw) {
    if (order.offers.empty()) return 1;
    double whole_mw = 0;
    double usable_mw = 0;
    for (const Offer& offer : order.offers) {
        whole_mw += offer.unit->capacity_mw;
        usable_mw += offer.unit->capacity_mw > highest_mw ? 0 : offer.unit->capacity_mw;
    }
    auto median = order.offers.begin();
    for (double rest_mw = usable_mw / 2;
         rest_mw > median->unit->capacity_mw && median + 1 != order.offers.end(); ++median)
        rest_mw -= median->unit->capacity_mw;
    const double cheapest = order.offers.front().cost_per_mwh;
    const double range = std::abs(cheapest) + order.offers.back().cost_per_mwh - cheapest;
    const double for_costs = range > 0 ? 0.5 * std::abs(median->cost_per_mwh) / range : 1;
    return 0.9e-5 * std::min(for_costs, 0.25 * usable_mw / whole_mw);
}

/// Gathers the merit orders of periods that have one step.
class ProblemMaker {
public:
    ProblemMaker(const std::vector<Unit>& units, double step_mw, LoadSeries loads_mw)
        : step_mw_(step_mw),
          highest_mw_(std::max(std::ranges::max(loads_mw), 0.0)),
          kinds_({.mw = step_mw, .highest_mw = highest_mw_}),
          fixed_(units.size()) {
        for (std::size_t i = 0; i < units.size(); ++i) {
            if (!units[i].capacity_varies()) fixed_[i] = kinds_of(units[i]);
        }
    }

    /// Each kind will have a spectrum in memory.
    bool has_room_for(const CapacityStep& step) const {
        return step.mw == step_mw_ && kinds_.all().size() < 10'000 + 2 * fixed_.size();
    }

    void add(const MeritOrder& order, const Period& period, LoadSeries loads_mw) {
        // Below this, the rounding of a convolution is as large.
        constexpr double least_tolerance = 1e-11;
        tolerance_ = std::clamp(tolerance_for(order, highest_mw_), least_tolerance, tolerance_);
        StackOrder& stacks = orders_.emplace_back();
        stacks.offers.reserve(order.size());
        for (const Offer& offer : order.offers) {
            const auto [whole, must_run] = fixed_[offer.index] ? *fixed_[offer.index] : kinds_of(*offer.unit);
            if (must_run == whole) {
                stacks.always.push_back(whole);
            } else if (must_run != UnitKinds::nothing) {
                stacks.must_run.push_back({stacks.offers.size(), must_run});
            }
            stacks.offers.push_back(must_run == whole ? UnitKinds::nothing : whole);
        }
        for (const std::size_t hour : period) stacks.loads_mw.push_back(loads_mw[hour]);
    }

    StackProblem problem(bool with_hourly_unmet) && {
        return {step_mw_, std::move(kinds_).all(), std::move(orders_), tolerance_, with_hourly_unmet};
    }

private:
    std::pair<Kind, Kind> kinds_of(const Unit& unit) {
        const Kind whole = kinds_.kind_of(unit.states());
        return {whole, unit.must_run_mw > 0 ? kinds_.kind_of(unit.must_run_states()) : UnitKinds::nothing};
    }

    double step_mw_;
    double highest_mw_;
    double tolerance_ = 1e-6;
    UnitKinds kinds_;
    std::vector<std::optional<std::pair<Kind, Kind>>> fixed_;  ///< Of each unit, and of its must-run output.
    std::vector<StackOrder> orders_;
};

}  // namespace

bool is_large(const std::vector<Unit>& units) {
    constexpr std::ptrdiff_t fewest = 128;
    return std::ranges::count_if(units, [](const Unit& unit) {
               const bool can_fail = unit.outage_rate > 0 || !unit.derated_states.empty();
               return unit.capacity_mw > 0 && (unit.outage_rates || (can_fail && unit.outage_rate < 1));
           }) >= fewest;
}

FleetSteps fleet_steps(const std::vector<Unit>& units, std::size_t first_hour,
                       const std::vector<Period>& periods, TableDemand demand, LargeFleetUse use) {
    const bool is_wanted = use.is_allowed && (use.even_if_small || is_large(units));
    demand.takes_any_step = is_wanted && use.takes_any_step && !sizes_vary(units);
    std::vector<CapacityStep> steps = steps_by_period(units, first_hour, periods, demand);
    const bool can_hold = std::ranges::none_of(steps, &CapacityStep::is_listed);
    return {std::move(steps), is_wanted && can_hold};
}

std::vector<std::vector<std::size_t>> LargeFleet::periods_by_fleet() const {
    std::vector<const Unit*> changing;
    for (const Unit& unit : units_) {
        if (unit.availability || unit.outage_rates || !unit.planned_outages.empty())
            changing.push_back(&unit);
    }
    std::vector<std::vector<std::size_t>> groups;
    std::map<std::vector<double>, std::size_t> places;
    for (std::size_t period = 0; period < periods_.size(); ++period) {
        const std::size_t hour = hour_of(period);
        std::vector<double> shares{steps_[period].mw};
        for (const Unit* unit : changing) {
            shares.push_back(unit->is_planned_out(hour) ? 0 : unit->share_at(hour));
            if (unit->outage_rates) shares.push_back(value_at(unit->outage_rates, hour));
        }
        // Only the latest few are remembered, as hourly availability seldom repeats.
        if (places.size() == 512) places.clear();
        const auto [place, is_new] = places.try_emplace(std::move(shares), groups.size());
        (is_new ? groups.emplace_back() : groups[place->second]).push_back(period);
    }
    return groups;
}

template <class Value>
std::vector<std::vector<Value>> LargeFleet::by_fleet(std::span<const LoadSeries> series, Depth depth,
                                                     std::vector<Value> (WholeFleet::*answer)(LoadSeries,
                                                                                              double)) const {
    const auto groups = periods_by_fleet();
    std::pair<std::size_t, std::shared_ptr<WholeFleet>> last;
    const auto fleet_of = [&](std::size_t group) -> WholeFleet& {
        const std::size_t period = groups[group].front();
        if (!last.second || last.first != group)
            last = {group, whole_fleet(units_, hour_of(period), steps_[period])};
        return *last.second;
    };
    const auto group_with = [&](std::size_t hour) {
        const auto has_it = [&](std::size_t period) {
            return std::ranges::binary_search(periods_[period], hour);
        };
        const auto found = std::ranges::find_if(
            groups, [&](const auto& group) { return std::ranges::any_of(group, has_it); });
        return static_cast<std::size_t>(found - groups.begin());
    };
    double negligible = depth == Depth::for_sums ? 1 : 0;
    std::vector<std::vector<Value>> all;
    for (const LoadSeries loads_mw : series) {
        const auto peak = std::ranges::max_element(loads_mw);
        if (negligible == 0 || peak == loads_mw.end() || *peak <= tie_tolerance_mw) continue;
        WholeFleet& fleet = fleet_of(group_with(static_cast<std::size_t>(peak - loads_mw.begin())));
        negligible = std::min(negligible, fleet.negligible_beside(*peak));
    }

    for (const LoadSeries loads_mw : series)
        all.push_back(groups.size() == 1 ? (fleet_of(0).*answer)(loads_mw, negligible)
                                         : std::vector<Value>(loads_mw.size()));
    if (groups.size() == 1) return all;

    std::vector<std::size_t> hours;
    std::vector<double> asked_mw;
    for (std::size_t group = 0; group < groups.size(); ++group) {
        hours.clear();
        for (const std::size_t period : groups[group])
            hours.insert(hours.end(), periods_[period].begin(), periods_[period].end());
        for (std::size_t i = 0; i < series.size(); ++i) {
            asked_mw.resize(hours.size());
            std::ranges::transform(hours, asked_mw.begin(), [&](std::size_t hour) {
                return hour < series[i].size() ? series[i][hour] : 0;
            });
            const std::vector<Value> values = (fleet_of(group).*answer)(asked_mw, negligible);
            for (std::size_t k = 0; k < hours.size(); ++k) {
                if (hours[k] < series[i].size()) all[i][hours[k]] = values[k];
            }
        }
    }
    return all;
}

std::vector<std::vector<Unmet>> LargeFleet::unmet(std::span<const LoadSeries> series, Depth depth) const {
    return by_fleet(series, depth, &WholeFleet::unmet);
}

std::vector<std::vector<double>> LargeFleet::falls_per_h(std::span<const LoadSeries> series) const {
    return by_fleet(series, Depth::for_sums, &WholeFleet::falls_per_h);
}

LargeFleet::Stacks LargeFleet::stacks(LoadSeries loads_mw, bool with_hourly_unmet) const {
    Stacks all;
    MeritOrders orders(units_, 0);
    for (std::size_t period = 0; period < periods_.size();) {
        ProblemMaker maker(units_, steps_[period].mw, loads_mw);
        do {
            maker.add(orders.in(hour_of(period)), periods_[period], loads_mw);
        } while (++period < periods_.size() && maker.has_room_for(steps_[period]));
        const auto solved = stack_chances(std::move(maker).problem(with_hourly_unmet));
        for (const StackChances& chances : *solved) all.emplace_back(solved, &chances);
    }
    return all;
}

std::optional<StackSums> LargeFleet::sums_if_smooth(const MeritOrder& order, LoadSeries loads_mw) const {
    ProblemMaker maker(units_, steps_.front().mw, loads_mw);
    maker.add(order, periods_.front(), loads_mw);
    return smooth_sums(std::move(maker).problem(false), order.stack_prices());
}

}  // namespace meritsweep
