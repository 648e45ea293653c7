#include "models/two_settlement/simulation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "models/scenario_units.hpp"
#include "models/two_settlement/audit.hpp"

namespace meritsweep::two_settlement {
namespace {

/// The load, with every plant offering what it has at price 0.
MarketHour market_hour(const Setup& setup, const Outlook& outlook, std::size_t hour) {
    MarketHour offered;
    for (const auto& bus : setup.network->buses) {
        offered.load_mw.push_back(bus.load_share * outlook.load_mw[bus.zone][hour]);
    }
    for (const auto& available_mw : outlook.plant_mw) offered.offers.push_back({{available_mw[hour], 0}});
    return offered;
}

MarketHour day_ahead_hour(const Setup& setup, const WindOffers& offers, std::size_t hour) {
    MarketHour offered = market_hour(setup, setup.forecast, hour);
    for (std::size_t farm = 0; farm < setup.farms.size(); ++farm) {
        offered.offers[setup.farms[farm]] = offers.curves[farm][hour].segments(offers.segments);
    }
    offered.reserve_mw =
        setup.reserve_share * std::accumulate(offered.load_mw.begin(), offered.load_mw.end(), 0.0);
    if (!setup.network->reserve_mw.empty()) {
        offered.reserve_mw += setup.network->reserve_mw[setup.period.first_hour + hour];
    }
    return offered;
}

Clearing clear_and_audit(const Setup& setup, const Market& market, const std::string& name) {
    try {
        Clearing clearing = clear(setup.grid, market, setup.limits);
        audit(setup.grid, market, clearing);
        return clearing;
    } catch (const EvaluationError& error) {
        throw EvaluationError(fmt::format("{}: {}", name, error.what()));
    }
}

/// A day's market is cleared before the day before it has been run, so it starts from that day's schedule.
void clear_day_ahead(const Setup& setup, Simulation& simulation) {
    const Period& period = setup.period;
    Market market{.initial = setup.grid.initial_states()};
    market.fixed.resize(setup.grid.units.size());
    for (std::size_t day = 0; day < period.days.size(); ++day) {
        const HourRange hours = period.days[day];
        market.hours.clear();
        for (std::size_t hour = hours.begin; hour < std::min(hours.end + period.lookahead_h, period.hours);
             ++hour) {
            market.hours.push_back(day_ahead_hour(setup, simulation.offers, hour));
        }
        const Clearing clearing =
            clear_and_audit(setup, market, fmt::format("the day-ahead market of {}", period.day_name(day)));
        simulation.days.push_back({clearing.objective, clearing.bound, clearing.gap()});
        simulation.day_ahead.resize(hours.begin);
        simulation.day_ahead.insert(simulation.day_ahead.end(), clearing.hours.begin(), clearing.hours.end());
        for (std::size_t t = 0; t < hours.size(); ++t) advance(market.initial, clearing.hours[t]);
    }
    audit_units(setup.grid, setup.grid.initial_states(), simulation.day_ahead);
}

/// Empty for the fast-start units, which are free in real time.
std::vector<Commitment> binding_commitments(const Grid& grid, const std::vector<ClearedHour>& day_ahead) {
    std::vector<Commitment> commitments(grid.units.size());
    for (std::size_t i = 0; i < grid.units.size(); ++i) {
        if (grid.units[i].fast_start) continue;
        for (const auto& hour : day_ahead) commitments[i].push_back(hour.on[i] ? 1 : 0);
    }
    return commitments;
}

RealTimeRun run_real_time(const Setup& setup, const std::vector<Commitment>& commitments,
                          std::size_t scenario) {
    const Period& period = setup.period;
    RealTimeRun run;
    std::vector<CommitmentState> states = setup.grid.initial_states();
    for (std::size_t day = 0; day < period.days.size(); ++day) {
        for (std::size_t now = period.days[day].begin; now < period.days[day].end; ++now) {
            Market market{.initial = states};
            for (std::size_t hour = now; hour < std::min(now + setup.real_time_horizon_h, period.hours);
                 ++hour) {
                market.hours.push_back(market_hour(setup, setup.scenarios[scenario], hour));
            }
            for (const auto& commitment : commitments) {
                market.fixed.push_back(std::span(commitment).subspan(commitment.empty() ? 0 : now));
            }
            Clearing clearing = clear_and_audit(
                setup, market,
                fmt::format("the real-time market of {}, scenario {}, at hour {} of the day",
                            period.day_name(day), scenario + 1, now - period.days[day].begin + 1));
            run.gaps.push_back(clearing.gap());
            run.hours.push_back(std::move(clearing.hours.front()));
            advance(states, run.hours.back());
        }
    }
    audit_units(setup.grid, setup.grid.initial_states(), run.hours);
    return run;
}

}  // namespace

Setup set_up(const System& system, const Parameters& parameters) {
    const Network& network = *system.network;
    Setup setup{.network = &network,
                .grid = grid_of(network, system.backstop.price),
                .period = chosen_period(system, parameters),
                .reserve_share = parameters.number("spinning_reserve"),
                .real_time_horizon_h = static_cast<std::size_t>(parameters.whole("real_time_horizon_h")),
                .limits = {parameters.number("mip_gap"), parameters.whole("max_nodes")}};
    for (auto& unit : setup.grid.units) {
        unit = scaled(unit, technology_scale(parameters, "capacity_scale", unit.technology),
                      technology_scale(parameters, "cost_scale", unit.technology));
        if (parameters.text("start_costs") == "cold") unit.start_costs = {{0, unit.start_costs.back().cost}};
    }
    setup.forecast = forecast_of(system, setup.period, parameters);
    setup.scenarios = scenarios_of(system, setup.period, parameters);
    for (std::size_t i = 0; i < network.plants.size(); ++i) {
        if (network.plants[i].kind == Network::Plant::Kind::wind) setup.farms.push_back(i);
    }
    return setup;
}

Simulation simulate(const Setup& setup, WindOffers offers) {
    Simulation simulation{.offers = std::move(offers)};
    clear_day_ahead(setup, simulation);
    const std::vector<Commitment> commitments = binding_commitments(setup.grid, simulation.day_ahead);
    for (std::size_t scenario = 0; scenario < setup.scenarios.size(); ++scenario) {
        simulation.real_time.push_back(run_real_time(setup, commitments, scenario));
    }
    return simulation;
}

}  // namespace meritsweep::two_settlement
