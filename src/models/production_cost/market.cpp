#include "models/production_cost/market.hpp"

#include <algorithm>

#include "scenario/large_fleet.hpp"

namespace meritsweep::production {
namespace {

TableDemand demand_of(const Market& market, double least_step_mw) {
    TableDemand demand{.highest_mw = market.load.highest_mw(never_above_sd) + market.scarce_below_mw(),
                       .additions = static_cast<double>(market.units.size() * market.periods.size()),
                       .least_step_mw = least_step_mw};
    for (const auto& step : market.scarcity_curve) demand.also_mw.push_back(step.reserve_mw);
    return demand;
}

}  // namespace

Market market_of(const Scenario& scenario, std::optional<double> convolution_step_mw) {
    Market market{scenario.units(), node_load(scenario), scenario.system().backstop.price,
                  scenario.scarcity_curve()};
    const std::size_t first_hour = market.load.hours.begin;
    market.periods = periods_of(market.units, market.load.hours);
    FleetSteps chosen = fleet_steps(market.units, first_hour, market.periods,
                                    demand_of(market, convolution_step_mw.value_or(0)),
                                    {.is_allowed = !convolution_step_mw && market.load.is_known()});
    market.steps = std::move(chosen.steps);
    market.is_large = chosen.is_large;
    for (const CapacityStep& step : market.steps) {
        if (!step.exact) market.rough_step_mw = std::max(market.rough_step_mw, step.mw);
    }
    for (const Unit& unit : market.units) {
        for (std::size_t p = 0; p < market.periods.size() && unit.capacity_mw > 0; ++p)
            market.highest_cost_per_mwh =
                std::max(market.highest_cost_per_mwh, unit.cost_at(first_hour + market.periods[p].front()));
    }
    return market;
}

}  // namespace meritsweep::production
