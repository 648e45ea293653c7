#include "models/oligopoly/market.hpp"

#include "numerics/statistics.hpp"

#include <numeric>

#include "models/oligopoly/marginal_bands.hpp"
#include "models/oligopoly/spec.hpp"

namespace meritsweep::oligopoly {
namespace {

std::vector<Unit> split_each(std::vector<Unit> units, std::size_t parts) {
    if (parts == 1) return units;
    std::vector<Unit> split;
    for (Unit& unit : units) {
        unit.capacity_mw /= static_cast<double>(parts);
        unit.must_run_mw /= static_cast<double>(parts);
        if (unit.must_run) {
            std::vector<double> part_mw = *unit.must_run;
            for (double& mw : part_mw) mw /= static_cast<double>(parts);
            unit.must_run = shared_series(std::move(part_mw));
        }
        for (auto& state : unit.derated_states) state.capacity_mw /= static_cast<double>(parts);
        split.insert(split.end(), parts, unit);
    }
    return split;
}

std::vector<CapacityState> possible_states(const Unit& unit) {
    std::vector<CapacityState> states = unit.states();
    std::erase_if(states, [&](const CapacityState& state) {
        return state.probability == 0 && (state.capacity_mw > 0 || unit.planned_outages.empty());
    });
    return states;
}

}  // namespace

Ladder Market::ladder_in(const std::vector<Offer>& by_cost, std::size_t hour, const Backstop& backstop) {
    std::vector<const Unit*> order(by_cost.size());
    std::vector<double> costs(by_cost.size() + 2);
    std::vector<double> added_mw(by_cost.size() + 2);
    std::size_t last_must_run = 0;
    for (std::size_t i = 0; i < by_cost.size(); ++i) {
        const Unit& unit = *(order[i] = by_cost[i].unit);
        costs[i + 1] = by_cost[i].cost_per_mwh;
        const double capacity_mw = unit.capacity_mw * unit.share_at(hour);
        const double must_run_mw = std::min(unit.must_run_at(hour), capacity_mw);
        added_mw[i + 1] = capacity_mw - must_run_mw;
        if (must_run_mw == 0) continue;
        added_mw.front() += must_run_mw;
        last_must_run = i + 1;
    }
    costs.back() = backstop.price;
    added_mw.back() = backstop.capacity_mw;
    std::partial_sum(added_mw.begin(), added_mw.end(), added_mw.begin());
    return {hour, *orders_.insert(std::move(order)).first, std::move(costs),
            *cumulative_mw_.insert(std::move(added_mw)).first, last_must_run};
}

Market::Market(const Scenario& scenario)
    : units(split_each(with_capacity(scenario.units()), static_cast<std::size_t>(scenario[unit_split]))),
      load(node_load(scenario)),
      ladder_by_hour(load.hours.size()) {
    const std::vector<Period> periods = alike_hours(units, load.hours);
    const std::size_t orders = std::max(periods.size(), maintenance_periods(units, load.hours).size());
    const FleetSteps chosen = fleet_steps(units, load.hours.begin, periods,
                                          {.highest_mw = load.highest_mw(load_reach_sd),
                                           .additions = static_cast<double>(units.size() * orders)},
                                          {.is_allowed = load.is_known()});
    is_large = chosen.is_large;
    MeritOrders merit_orders(units, 0);
    for (const Period& period : periods) {
        for (const std::size_t hour : period) ladder_by_hour[hour] = ladders.size();
        const std::size_t hour = load.hours.begin + period.front();
        ladders.push_back(ladder_in(merit_orders.all_by_cost(hour), hour, scenario.system().backstop));
        ladders.back().step = chosen.steps[ladders.size() - 1];
    }
}

Market::~Market() = default;

const MarginalBands& Market::bands() const {
    if (!bands_) bands_ = std::make_unique<const MarginalBands>(*this, Steps::own);
    return *bands_;
}

Stack::Stack(const Market& whole, const Ladder& order) : market(whole), ladder(order) {
    units.reserve(order.units.size());
    for (const Unit* unit : order.units)
        states.push_back(possible_states(units.emplace_back(unit->as_in(order.hour))));
}

HourLoad Market::net_load(std::size_t hour) const {
    return {load.net_mw[hour - load.hours.begin], load.sd_mw[hour - load.hours.begin]};
}

bool Market::is_idle(std::size_t hour) const {
    const HourLoad net = net_load(hour);
    return net.sd_mw == 0 && net.mean_mw <= tie_tolerance_mw;
}

std::vector<bool> Stack::in_service(std::size_t hour) const {
    std::vector<bool> serves(units.size());
    for (std::size_t i = 0; i < units.size(); ++i) serves[i] = !units[i].is_planned_out(hour);
    return serves;
}

std::vector<double> Market::load_weights(HourRange window) const {
    std::vector<double> weights;
    for (std::size_t hour = window.begin; hour < window.end; ++hour)
        weights.push_back(std::max(load.mean_mw[hour - load.hours.begin], 0.0));
    return shared_out(1, std::move(weights));
}

}  // namespace meritsweep::oligopoly
