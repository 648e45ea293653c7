#include "scenario/merit_order.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

namespace meritsweep {
namespace {

/// Each once, and without those that hold one value.
std::vector<const std::vector<double>*> series_of(const std::vector<Unit>& units) {
    std::set<const std::vector<double>*> all;
    for (const Unit& unit : units) {
        for (const auto* series :
             {unit.fuel_price.get(), unit.co2_price.get(), unit.availability.get(), unit.must_run.get()}) {
            if (series != nullptr && series->size() > 1 && unit.capacity_mw > 0) all.insert(series);
        }
    }
    return {all.begin(), all.end()};
}

void add_periods(const std::vector<const std::vector<double>*>& series, HourRange run, std::size_t first_hour,
                 std::vector<Period>& periods) {
    if (series.empty()) {
        Period& period = periods.emplace_back(run.size());
        return std::iota(period.begin(), period.end(), run.begin - first_hour);
    }
    std::map<std::vector<double>, std::size_t> period_of;
    auto current = period_of.end();
    std::vector<double> values(series.size());
    for (std::size_t hour = run.begin; hour < run.end; ++hour) {
        std::ranges::transform(series, values.begin(),
                               [hour](const auto* one) { return (*one)[std::min(hour, one->size() - 1)]; });
        if (current == period_of.end() || current->first != values)
            current = period_of.try_emplace(values, periods.size()).first;
        if (current->second == periods.size()) periods.emplace_back();
        periods[current->second].push_back(hour - first_hour);
    }
}

/// Visits the stacks `first` to `last`. `table` holds all but the units between them.
/// A unit with must-run output enters earlier stacks with that output and later ones whole. Halving on such
/// units gives each stack its table without deconvolution, which would lose the tails.
bool visit_between(const std::vector<const Unit*>& units, std::size_t first, std::size_t last,
                   CapacityTable table, const StackVisitor& visit) {
    const auto add_whole = [&](std::size_t i) {
        if (units[i] != nullptr) table.add(units[i]->states());
    };
    std::vector<std::size_t> must_run;
    for (std::size_t i = first; i < last; ++i) {
        if (units[i] != nullptr && units[i]->must_run_mw > 0) must_run.push_back(i);
    }
    if (must_run.empty()) {
        for (std::size_t stack = first; stack < last; add_whole(stack++)) {
            if (!visit(stack, table)) return false;
        }
        return visit(last, table);
    }
    const std::size_t middle = must_run[must_run.size() / 2];
    CapacityTable earlier = table;
    for (const std::size_t i : must_run) {
        if (i >= middle) earlier.add(units[i]->must_run_states());
    }
    if (!visit_between(units, first, middle, std::move(earlier), visit)) return false;
    for (std::size_t i = first; i <= middle; ++i) add_whole(i);
    return visit_between(units, middle + 1, last, std::move(table), visit);
}

}  // namespace

std::vector<Period> alike_hours(const std::vector<Unit>& units, HourRange hours) {
    std::vector<Period> periods;
    add_periods(series_of(units), hours, hours.begin, periods);
    return periods;
}

std::vector<Period> periods_of(const std::vector<Unit>& units, HourRange hours) {
    const auto series = series_of(units);
    std::vector<Period> periods;
    for (const HourRange run : maintenance_periods(units, hours))
        add_periods(series, run, hours.begin, periods);
    return periods;
}

FleetStates states_in(const std::vector<Unit>& units, std::size_t hour) {
    FleetStates fleet;
    fleet.reserve(units.size());
    for (const Unit& unit : units) {
        auto& states = fleet.emplace_back(unit.states());
        for (auto& state : states) state.capacity_mw *= unit.share_at(hour);
        const double must_run_mw = std::min(unit.must_run_at(hour), states.back().capacity_mw);
        if (must_run_mw > 0) states.push_back({must_run_mw, 1});
    }
    return fleet;
}

MeritOrder merit_order(const std::vector<Unit>& units, std::size_t hour, double backstop_price) {
    MeritOrder order{.backstop_price = backstop_price};
    order.offers.reserve(units.size());
    for (std::size_t i = 0; i < units.size(); ++i) {
        const Unit* unit = &units[i];
        if (unit->capacity_varies())
            unit = order.own_units.emplace_back(std::make_shared<const Unit>(unit->as_in(hour))).get();
        if (unit->capacity_mw > 0 && !unit->is_planned_out(hour))
            order.offers.push_back({unit, i, unit->cost_at(hour)});
    }
    std::ranges::stable_sort(order.offers, {}, &Offer::cost_per_mwh);
    return order;
}

void visit_stacks(const std::vector<const Unit*>& units, double step_mw, const TableLimits& limits,
                  const StackVisitor& visit) {
    visit_between(units, 0, units.size(), CapacityTable(step_mw, limits), visit);
}

}  // namespace meritsweep
