#include "models/production_cost/market.hpp"

#include <algorithm>

#include "numerics/normal_shortfall.hpp"

namespace meritsweep::production {
namespace {

TableDemand demand_of(const Market& market, std::optional<double> coarse_step_mw) {
    TableDemand demand{.highest_mw = market.load.highest_mw(never_above_sd) + market.scarce_below_mw(),
                       .additions = static_cast<double>(market.units.size() * market.periods.size()),
                       .least_step_mw = coarse_step_mw.value_or(0)};
    for (const auto& step : market.scarcity_curve) demand.also_mw.push_back(step.reserve_mw);
    return demand;
}

}  // namespace

Market market_of(const Scenario& scenario, std::optional<double> coarse_step_mw) {
    Market market{scenario.units(), node_load(scenario), scenario.system().backstop.price,
                  scenario.scarcity_curve()};
    market.periods = periods_of(market.units, market.load.hours);
    const bool capacities_vary = std::ranges::any_of(market.units, &Unit::capacity_varies);
    const TableDemand demand = demand_of(market, coarse_step_mw);
    CapacityStep step;
    for (const Period& period : market.periods) {
        const std::size_t hour = market.load.hours.begin + period.front();
        if (capacities_vary || market.steps.empty())
            step = choose_step(states_in(market.units, hour), demand);
        market.steps.push_back(step);
        if (!step.exact) market.rough_step_mw = std::max(market.rough_step_mw, step.mw);
        for (const Unit& unit : market.units) {
            if (unit.capacity_mw > 0)
                market.highest_cost_per_mwh = std::max(market.highest_cost_per_mwh, unit.cost_at(hour));
        }
    }
    return market;
}

}  // namespace meritsweep::production
