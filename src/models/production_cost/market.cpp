#include "models/production_cost/market.hpp"

#include <algorithm>

namespace meritsweep::production {
namespace {

CapacityStep step_in(const Market& market, std::size_t hour, std::optional<double> coarse_step_mw) {
    std::vector<double> capacities_mw = capacities_in(market.units, hour);
    for (const auto& step : market.scarcity_curve) capacities_mw.push_back(step.reserve_mw);
    const CapacityStep usual = choose_step(capacities_mw);
    if (!coarse_step_mw || *coarse_step_mw <= usual.mw) return usual;
    return {*coarse_step_mw, fit_step(capacities_mw, *coarse_step_mw)};
}

}  // namespace

Market market_of(const Scenario& scenario, std::optional<double> coarse_step_mw) {
    Market market{scenario.units(), node_load(scenario), scenario.system().backstop.price,
                  scenario.scarcity_curve()};
    market.periods = periods_of(market.units, market.load.hours);
    const bool capacities_vary = std::ranges::any_of(market.units, &Unit::capacity_varies);
    CapacityStep step;
    for (const Period& period : market.periods) {
        const std::size_t hour = market.load.hours.begin + period.front();
        if (capacities_vary || market.steps_mw.empty()) step = step_in(market, hour, coarse_step_mw);
        market.steps_mw.push_back(step.mw);
        if (!step.exact) market.rough_step_mw = std::max(market.rough_step_mw, step.mw);
        for (const Unit& unit : market.units) {
            if (unit.capacity_mw > 0)
                market.highest_cost_per_mwh = std::max(market.highest_cost_per_mwh, unit.cost_at(hour));
        }
    }
    return market;
}

}  // namespace meritsweep::production
