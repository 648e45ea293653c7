#include "models/two_settlement/simulation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "models/two_settlement/audit.hpp"
#include "scenario/merit_order.hpp"

namespace meritsweep::two_settlement {
namespace {

/// The load, with every plant offering what it has at price 0.
MarketHour market_hour(const Setup& setup, const Outlook& outlook, std::size_t hour) {
    MarketHour offered;
    for (std::size_t bus = 0; bus < setup.buses.size(); ++bus)
        offered.load_mw.push_back(setup.load_mw(outlook, bus, hour));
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
    if (!setup.system->reserve_mw.empty()) {
        offered.reserve_mw += setup.system->reserve_mw[setup.period.first_hour + hour];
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
    const Days& period = setup.period;
    Market market{.initial = setup.grid.initial_states()};
    market.fixed.resize(setup.grid.units.size());
    for (std::size_t day = 0; day < period.days.size(); ++day) {
        const HourRange hours = period.days[day];
        market.first_hour = hours.begin;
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
        if (grid.operation(i, 0).fast_start) continue;
        for (const auto& hour : day_ahead) commitments[i].push_back(hour.on[i] ? 1 : 0);
    }
    return commitments;
}

Grid grid_of(const Scenario& scenario, BusView view, HourRange hours) {
    Grid grid{view.buses.size(),     std::move(view.lines),       {},
              std::move(view.units), std::move(view.plant_buses), scenario.system().backstop.price,
              hours.begin + 1};
    std::vector<Branch> branches(grid.lines.size());
    std::ranges::transform(grid.lines, branches.begin(), &Line::branch);
    grid.shift_factors = shift_factors(grid.buses, branches);
    grid.operations.resize(hours.size());
    for (const Period& period : periods_of(grid.units, hours)) {
        const auto operations = std::make_shared<std::vector<Operation>>();
        for (const Unit& unit : grid.units) {
            auto& starts =
                operations->emplace_back(operation_in(unit, hours.begin + period.front())).start_costs;
            if (scenario[start_costs] == StartCosts::cold) starts = {{0, starts.back().cost}};
        }
        for (const std::size_t hour : period) grid.operations[hour] = operations;
    }
    return grid;
}

RealTimeRun run_real_time(const Setup& setup, const std::vector<Commitment>& commitments,
                          std::size_t scenario) {
    const Days& period = setup.period;
    RealTimeRun run;
    std::vector<CommitmentState> states = setup.grid.initial_states();
    for (std::size_t day = 0; day < period.days.size(); ++day) {
        for (std::size_t now = period.days[day].begin; now < period.days[day].end; ++now) {
            Market market{.first_hour = now, .initial = states};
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

Setup set_up(const Scenario& scenario) {
    const Days period = chosen_period(scenario);
    BusView view = bus_view(scenario);
    FileOrder file_order = put_in_standard_order(view, period.in_load(period.hours));
    std::vector<Bus> buses = view.buses;
    std::vector<Plant> plants = view.plants;
    Setup setup{.system = &scenario.system(),
                .plants = std::move(plants),
                .buses = std::move(buses),
                .grid = grid_of(scenario, std::move(view), period.in_load(period.hours)),
                .file_order = std::move(file_order),
                .period = period,
                .forecast = outlook(scenario, period.in_load(period.hours)),
                .scenarios = scenarios_of(scenario, period),
                .reserve_share = scenario[spinning_reserve],
                .real_time_horizon_h = static_cast<std::size_t>(scenario[real_time_horizon_h]),
                .limits = {scenario[mip_gap], scenario[max_nodes]}};
    for (std::size_t i = 0; i < setup.plants.size(); ++i) {
        if (setup.plants[i].kind == PlantKind::wind) setup.farms.push_back(i);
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
