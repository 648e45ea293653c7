#include "models/pool/parts.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "models/pool/spec.hpp"
#include "scenario/merit_order.hpp"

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

}  // namespace

PoolClearing::Fleet& PoolClearing::fleet(const Scenario& scenario) {
    return fleet_.get(scenario.parameters(), [&] {
        Fleet fleet{scenario.units()};
        fleet.periods = periods_of(fleet.units, scenario.hours());
        return fleet;
    });
}

const Firms& PoolClearing::firms(const Scenario& scenario, std::size_t hour) {
    Fleet& own = fleet(scenario);
    if (!own.offers || own.hour != hour) {
        own.firms.reset();

        own.offers.emplace(own.units, own.hour = hour);
    }
    if (!own.firms || own.ownership != scenario[ownership_parameter])
        own.firms.emplace(*own.offers, own.ownership = scenario[ownership_parameter]);
    return *own.firms;
}

std::vector<PoolClearing::Loads> PoolClearing::loads_by_curve(const Scenario& scenario) {
    const std::vector<double> all_mw = period_loads(scenario);
    std::vector<Loads> all;
    for (const Period& period : fleet(scenario).periods) {
        Loads loads{period};
        std::erase_if(loads.hours, [&](std::size_t hour) { return std::isnan(all_mw[hour]); });
        loads.mw.resize(loads.hours.size());
        std::ranges::transform(loads.hours, loads.mw.begin(), [&](std::size_t hour) { return all_mw[hour]; });
        if (!loads.hours.empty()) all.push_back(std::move(loads));
    }
    return all;
}

Cleared PoolClearing::clear(const Scenario& scenario) {
    const auto& all = loads_.get(scenario.parameters(), [&] { return loads_by_curve(scenario); });
    double count = 0;
    for (const Loads& loads : all) count += static_cast<double>(loads.mw.size());
    Fleet& own = fleet(scenario);
    Cleared cleared{scenario.hours()};
    bool exceeds_fleet = false;
    double rough_step_mw = 0;
    StepError selected_error;
    StepError all_error;
    for (const auto& [hours, loads_mw] : all) {
        Part part{hours};
        const Firms& owners = firms(scenario, cleared.hours.begin + part.hours.front());
        const Market market{*own.offers, owners, loads_mw, scenario[elasticity]};
        part.share = static_cast<double>(loads_mw.size()) / count;
        part.hhi = owners.hhi();
        exceeds_fleet =
            exceeds_fleet || std::ranges::max(loads_mw) > market.offers.capacity_mw() + tie_tolerance_mw;
        if (scenario[shared::method] == Method::monte_carlo) {
            const Random random = Random(static_cast<std::uint64_t>(scenario[shared::seed])).of("pool");
            const std::int64_t samples = std::max<std::int64_t>(
                std::llround(part.share * static_cast<double>(scenario[shared::samples])), 2);
            part.totals = simulated_totals(market, samples,
                                           cleared.parts.empty() ? random : random.of(cleared.parts.size()));
        } else {
            const auto is_as_then = [&](const Unit& unit) {
                return unit.share_at(own.hour) == unit.share_at(own.risk_hour) &&
                       unit.is_planned_out(own.hour) == unit.is_planned_out(own.risk_hour);
            };
            // The first part never builds on an earlier point's table, whose last digits could differ.
            const double reach_mw = reach_for(
                own.units, market.offers.clear(std::ranges::max(loads_mw), market.elasticity).quantity_mw);
            const bool has_reach = own.risk && own.risk->reach_mw() == reach_mw;
            const bool is_reordered =
                !cleared.parts.empty() && has_reach && std::ranges::all_of(own.units, is_as_then);
            if (!is_reordered && (!has_reach || own.risk_hour != own.hour)) {
                own.risk.emplace(market.offers, reach_mw, own.periods.size());
                own.risk_hour = own.hour;
            }
            if (!own.risk->step().exact) rough_step_mw = std::max(rough_step_mw, own.risk->step().mw);
            part.totals = is_reordered ? exact_totals(market, {market.offers, *own.risk})
                                       : exact_totals(market, *own.risk);
            selected_error.add(part.totals.selected_error);
            all_error.add(part.totals.all_error);
        }
        for (std::size_t i = 0; i < loads_mw.size() && !scenario.system().observed_price.empty(); ++i) {
            part.mean_costs.push_back(
                owners.mean_cost(market.offers.clear(loads_mw[i], market.elasticity).selected));
        }
        cleared.parts.push_back(std::move(part));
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
    return cleared;
}

}  // namespace meritsweep::pool
