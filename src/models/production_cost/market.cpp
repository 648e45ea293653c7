#include "models/production_cost/market.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "models/added_renewables.hpp"
#include "models/scenario_units.hpp"

namespace meritsweep::production {
namespace {

Unit firm_unit(const std::vector<Unit>& units, const Parameters& parameters) {
    Unit firm{.name = "Added firm capacity", .row = units.back().row + 1};
    firm.capacity_mw = parameters.number("added_firm_mw");
    for (const auto& unit : units) {
        if (unit.capacity_mw > 0) firm.cost_per_mwh = std::max(firm.cost_per_mwh, unit.cost_per_mwh);
    }
    if (parameters.has("firm_cost_per_mwh")) firm.cost_per_mwh = parameters.number("firm_cost_per_mwh");
    return firm;
}

double peak_mw(const Series& series) {
    return series.empty() ? 0 : std::ranges::max(series.total());
}

void add_renewable(const std::string& kind, const Series& series, const Parameters& parameters,
                   std::vector<double>& output_mw, ScenarioLoad& load) {
    if (parameters.number("added_" + kind + "_mw") == 0) return;
    const double scale = added_renewable_scale(parameters, kind, peak_mw(series));
    const auto shape_mw = series.total();
    for (std::size_t hour = 0; hour < load.hours.size(); ++hour) {
        const double added_mw = scale * shape_mw[load.hours.begin + hour];
        output_mw[hour] += added_mw;
        load.net_mw[hour] -= added_mw;
    }
}

double cost_at(const Unit& unit, double fuel_price) {
    return unit.heat_rate * fuel_price + unit.vom_per_mwh;
}

double highest_cost(const Market& market) {
    std::map<const std::vector<double>*, double> peak_prices;
    double highest = 0;
    for (std::size_t i = 0; i < market.units.size(); ++i) {
        const Unit& unit = market.units[i];
        if (unit.capacity_mw <= 0) continue;
        const auto* fuel = market.fuel_prices[i];
        if (fuel != nullptr && !peak_prices.contains(fuel)) {
            peak_prices[fuel] =
                std::ranges::max(std::span(*fuel).subspan(market.load.hours.begin, market.load.hours.size()));
        }
        highest = std::max(highest, fuel != nullptr ? cost_at(unit, peak_prices[fuel]) : unit.cost_per_mwh);
    }
    return highest;
}

CapacityStep step_of(const Market& market, const Parameters& parameters) {
    std::vector<double> capacities_mw;
    capacities_mw.reserve(market.units.size());
    for (const auto& unit : market.units) {
        capacities_mw.push_back(unit.capacity_mw);
        for (const auto& state : unit.derated_states) capacities_mw.push_back(state.capacity_mw);
        if (unit.must_run_mw > 0) capacities_mw.push_back(unit.must_run_mw);
    }
    for (const auto& step : market.scarcity_curve) capacities_mw.push_back(step.reserve_mw);
    const CapacityStep usual = choose_step(capacities_mw);
    if (!parameters.has("capacity_step_mw") || parameters.number("capacity_step_mw") <= usual.mw)
        return usual;
    const double step_mw = parameters.number("capacity_step_mw");
    return {step_mw, fit_step(capacities_mw, step_mw)};
}

}  // namespace

void check_market(const System& system, const Parameters& parameters) {
    check_unit_parameters(system, parameters);
    check_load_parameters(system, parameters);
    if (parameters.number("added_wind_mw") > 0)
        check_added_renewable(parameters, "wind", peak_mw(system.wind));
    if (parameters.number("added_solar_mw") > 0)
        check_added_renewable(parameters, "solar", peak_mw(system.solar));
    const bool has_curve = system.prices && !system.prices->scarcity_curve.empty();
    if (parameters.number("scarcity_scale") != 1 && !has_curve) {
        throw ParameterError(
            "scarcity_scale",
            "scarcity_scale is set, but the system has no scarcity_curve. Add one to its file.");
    }
}

Market market_of(const System& system, const Parameters& parameters) {
    Market market{.units = scenario_units(system, parameters),
                  .load = scenario_load(system, parameters),
                  .backstop_price = system.backstop.price};
    if (parameters.number("added_firm_mw") > 0) market.units.push_back(firm_unit(market.units, parameters));
    add_renewable("wind", system.wind, parameters, market.load.wind_mw, market.load);
    add_renewable("solar", system.solar, parameters, market.load.solar_mw, market.load);
    market.fuel_prices.reserve(market.units.size());
    for (const auto& unit : market.units) market.fuel_prices.push_back(system.fuel_prices.find(unit.fuel));
    if (const double scale = parameters.number("scarcity_scale"); system.prices && scale > 0) {
        market.scarcity_curve = system.prices->scarcity_curve;
        for (auto& step : market.scarcity_curve) step.adder *= scale;
    }
    market.highest_cost_per_mwh = highest_cost(market);
    market.step = step_of(market, parameters);
    return market;
}

std::vector<Period> periods_of(const Market& market) {
    std::vector<const std::vector<double>*> fuels;
    std::vector<Unit> maintained;
    for (std::size_t i = 0; i < market.units.size(); ++i) {
        if (market.units[i].capacity_mw <= 0) continue;
        if (!market.units[i].planned_outages.empty()) maintained.push_back(market.units[i]);
        const auto* fuel = market.fuel_prices[i];
        if (fuel != nullptr && std::ranges::count(fuels, fuel) == 0) fuels.push_back(fuel);
    }
    const std::size_t first_hour = market.load.hours.begin;
    std::vector<Period> periods;
    for (const HourRange run : maintenance_periods(maintained, market.load.hours)) {
        if (fuels.empty()) {
            Period& period = periods.emplace_back(run.size());
            std::iota(period.begin(), period.end(), run.begin - first_hour);
            continue;
        }
        std::map<std::vector<double>, std::size_t> period_of_prices;
        std::vector<double> prices(fuels.size());
        for (std::size_t hour = run.begin; hour < run.end; ++hour) {
            std::ranges::transform(fuels, prices.begin(),
                                   [hour](const auto* fuel) { return fuel->at(hour); });
            const auto [entry, is_new] = period_of_prices.try_emplace(prices, periods.size());
            if (is_new) periods.emplace_back();
            periods[entry->second].push_back(hour - first_hour);
        }
    }
    return periods;
}

MeritOrder merit_order(const Market& market, const Period& period) {
    const std::size_t hour = market.load.hours.begin + period.front();
    MeritOrder order{.backstop_price = market.backstop_price};
    order.offers.reserve(market.units.size());
    for (std::size_t i = 0; i < market.units.size(); ++i) {
        const Unit& unit = market.units[i];
        if (unit.capacity_mw <= 0 || unit.is_planned_out(hour)) continue;
        const auto* fuel = market.fuel_prices[i];
        order.offers.push_back(
            {&unit, i, fuel != nullptr ? cost_at(unit, (*fuel)[hour]) : unit.cost_per_mwh});
    }
    std::ranges::stable_sort(order.offers, {}, &Offer::cost_per_mwh);
    return order;
}

std::vector<CapacityState> must_run_states(const Unit& unit) {
    auto states = unit.states();
    for (auto& state : states) state.capacity_mw = std::min(state.capacity_mw, unit.must_run_mw);
    return states;
}

double expected_must_run_mw(const Unit& unit) {
    if (unit.must_run_mw == 0) return 0;
    double mean_mw = 0;
    for (const auto& state : must_run_states(unit)) mean_mw += state.capacity_mw * state.probability;
    return mean_mw;
}

}  // namespace meritsweep::production
