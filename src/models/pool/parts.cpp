#include "models/pool/parts.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "models/pool/large_risk.hpp"
#include "models/pool/spec.hpp"
#include "scenario/large_fleet.hpp"

namespace meritsweep::pool {
namespace {

/// Each hour's net load; NaN for one that is not cleared.
std::vector<double> period_loads(const Scenario& scenario) {
    NodeLoad load = node_load(scenario);
    if (scenario[cleared_periods] == Periods::hourly) return std::move(load.net_mw);
    std::vector<double> peaks(load.net_mw.size(), std::nan(""));
    for (const HourRange day : scenario.timeline().days(load.hours)) {
        const auto peak = std::ranges::max_element(
            std::span(load.net_mw).subspan(day.begin - load.hours.begin, day.size()));
        peaks[static_cast<std::size_t>(&*peak - load.net_mw.data())] = *peak;
    }
    return peaks;
}

/// Empty unless `LargeFleet` suits the units.
std::vector<CapacityStep> steps_if_large(const std::vector<Unit>& units, HourRange hours,
                                         const std::vector<Period>& periods) {
    if (!is_large(units)) return {};
    auto [steps, suits] = fleet_steps(units, hours.begin, periods,
                                      {.additions = static_cast<double>(units.size() * periods.size())}, {});
    return suits ? std::move(steps) : std::vector<CapacityStep>();
}

void add_notes(double rough_step_mw, bool exceeds_fleet, Cleared& cleared) {
    StepError selected_error;
    StepError all_error;
    for (const Part& part : cleared.parts) {
        selected_error.add(part.totals.selected_error);
        all_error.add(part.totals.all_error);
    }
    if (exceeds_fleet)
        cleared.notes.emplace_back(
            "Some load exceeds the whole fleet. The pool clears at most the fleet's capacity, and its LOLE "
            "does not count the rest as lost; that of adequacy does.");
    if (rough_step_mw > 0)
        cleared.notes.push_back(
            step_note("pool", rough_step_mw,
                      {{"the selected units' LOLE", selected_error}, {"that of all units", all_error}}));
    if (std::ranges::any_of(cleared.parts,
                            [](const Part& part) { return part.totals.negative_cost.value < 0; }))
        cleared.notes.emplace_back(
            "A Lerner index says nothing of a cost below 0, so the pool's price is that cost, with no "
            "markup, in the periods that have one.");
}

}  // namespace

PoolClearing::Fleet& PoolClearing::fleet(const Scenario& scenario) {
    return fleet_.get(scenario.parameters(), [&] {
        Fleet fleet{scenario.units()};
        fleet.periods = periods_of(fleet.units, scenario.hours());
        fleet.large_steps = steps_if_large(fleet.units, scenario.hours(), fleet.periods);
        return fleet;
    });
}

const Firms& PoolClearing::firms(const Scenario& scenario, std::size_t hour) {
    Fleet& own = fleet(scenario);
    if (!own.offers || own.hour != hour) {
        own.firms.reset();
        if (!own.orders) own.orders.emplace(own.units, 0);
        own.offers.emplace(own.orders->in(own.hour = hour));
    }
    if (!own.firms || own.ownership != scenario[ownership_parameter])
        own.firms.emplace(*own.offers, own.ownership = scenario[ownership_parameter]);
    return *own.firms;
}

std::vector<PoolClearing::Loads> PoolClearing::loads_by_curve(const Scenario& scenario) {
    const std::vector<double> all_mw = period_loads(scenario);
    std::vector<Loads> all;
    const std::vector<Period>& periods = fleet(scenario).periods;
    for (std::size_t period = 0; period < periods.size(); ++period) {
        Loads loads{period, periods[period]};
        std::erase_if(loads.hours, [&](std::size_t hour) { return std::isnan(all_mw[hour]); });
        loads.mw.resize(loads.hours.size());
        std::ranges::transform(loads.hours, loads.mw.begin(), [&](std::size_t hour) { return all_mw[hour]; });
        if (!loads.hours.empty()) all.push_back(std::move(loads));
    }
    return all;
}

/// Sets the LOLEs of the offers that `own` has now, and gives the step of their tables.
const CapacityStep& PoolClearing::convolve(Fleet& own, const Market& market,
                                           const std::vector<Clearing>& clearings, bool is_first,
                                           PeriodTotals& totals) {
    const auto is_as_then = [&](const Unit& unit) {
        return unit.share_at(own.hour) == unit.share_at(own.risk_hour) &&
               unit.is_planned_out(own.hour) == unit.is_planned_out(own.risk_hour);
    };
    const double reach_mw =
        reach_for(own.units, std::ranges::max(clearings, {}, &Clearing::quantity_mw).quantity_mw);
    const bool has_reach = own.risk && own.risk->reach_mw() == reach_mw;
    // The first part never builds on an earlier point's table, whose last digits could differ.
    if (!is_first && has_reach && std::ranges::all_of(own.units, is_as_then)) {
        set_risks({market.offers, *own.risk}, clearings, totals);
        return own.risk->step();
    }
    if (!has_reach || own.risk_hour != own.hour) {
        own.risk.emplace(market.offers, reach_mw, own.periods.size());
        own.risk_hour = own.hour;
    }
    set_risks(*own.risk, clearings, totals);
    return own.risk->step();
}

Cleared PoolClearing::clear(const Scenario& scenario) {
    const auto& all = loads_.get(scenario.parameters(), [&] { return loads_by_curve(scenario); });
    double count = 0;
    double peak_mw = 0;
    for (const Loads& loads : all) {
        count += static_cast<double>(loads.mw.size());
        peak_mw = std::max(peak_mw, std::ranges::max(loads.mw));
    }
    Fleet& own = fleet(scenario);
    const bool is_taken_as_large =
        !own.large_steps.empty() && reach_for(own.units, peak_mw) == any_capacity_mw;
    Cleared cleared{scenario.hours()};
    cleared.parts.reserve(all.size());
    std::vector<CurveClearings> curves;
    bool exceeds_fleet = false;
    double rough_step_mw = 0;
    for (const auto& [period, hours, loads_mw] : all) {
        const std::size_t number = cleared.parts.size();
        Part& part = cleared.parts.emplace_back(Part{hours});
        const Firms& owners = firms(scenario, cleared.hours.begin + part.hours.front());
        const Market market{*own.offers, owners, loads_mw, scenario[elasticity]};
        part.share = static_cast<double>(loads_mw.size()) / count;
        part.hhi = owners.hhi();
        exceeds_fleet =
            exceeds_fleet || std::ranges::max(loads_mw) > market.offers.capacity_mw() + tie_tolerance_mw;
        std::vector<Clearing> clearings = clear_each(market);
        for (std::size_t i = 0; i < clearings.size() && !scenario.system().observed_price.empty(); ++i)
            part.mean_costs.push_back(owners.mean_cost(clearings[i].selected));
        if (scenario[shared::method] == Method::monte_carlo) {
            const Random random = Random(static_cast<std::uint64_t>(scenario[shared::seed])).of("pool");
            const std::int64_t samples = std::max<std::int64_t>(
                std::llround(part.share * static_cast<double>(scenario[shared::samples])), 2);
            part.totals = simulated_totals(market, samples, number == 0 ? random : random.of(number));
            continue;
        }
        part.totals = cost_totals(market, clearings);
        const CapacityStep& step = is_taken_as_large
                                       ? own.large_steps[period]
                                       : convolve(own, market, clearings, number == 0, part.totals);
        if (!step.exact) rough_step_mw = std::max(rough_step_mw, step.mw);
        if (is_taken_as_large) curves.push_back({period, hours, std::move(clearings), &part.totals});
    }
    if (!curves.empty()) set_large_risks(own.units, cleared.hours, own.periods, own.large_steps, curves);
    add_notes(rough_step_mw, exceeds_fleet, cleared);
    return cleared;
}

}  // namespace meritsweep::pool
