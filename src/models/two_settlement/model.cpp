#include "models/two_settlement/model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <map>
#include <set>
#include <span>
#include <string>

#include "core/text.hpp"
#include "models/two_settlement/tables.hpp"
#include "models/two_settlement/wind_offers.hpp"

namespace meritsweep {

namespace two_settlement {
namespace {

std::string offers_name(const Scenario& scenario) {
    const Strategy chosen = scenario[strategy];
    if (chosen == Strategy::forecast) return strategy.name_of(chosen);
    return fmt::format("{} {}", strategy.name_of(chosen),
                       format_number(scenario[chosen == Strategy::cvar ? shared::beta : offered_percentile]));
}

/// The user's own scenarios replace the forecast errors.
bool is_exact(const System& system, const Uncertainty& uncertainty) {
    return system.scenario_count > 0 ? uncertainty.scenarios_mw.empty() : uncertainty.error_mw.empty();
}

void note_exact_forecasts(const System& system, Result& result) {
    std::set<std::string> exact;
    if (std::ranges::any_of(std::span(system.zones).first(system.zones_with_load()),
                            [&](const Zone& zone) { return is_exact(system, zone.load_uncertainty); }))
        exact.insert("load");
    for (const auto& plant : system.plants) {
        if (is_exact(system, plant.uncertainty)) exact.insert(plant.technology);
    }
    if (exact.empty()) return;
    result.note(
        fmt::format("two_settlement uses the day-ahead series in real time where there is no other: {}.",
                    join({exact.begin(), exact.end()}, ", ")));
}

double largest_gap(const Simulation& simulation) {
    double gap = std::ranges::max(simulation.days, {}, &DayAheadSolve::gap).gap;
    for (const auto& run : simulation.real_time) gap = std::max(gap, std::ranges::max(run.gaps));
    return gap;
}

void note_surplus(const Setup& setup, const Simulation& simulation, Result& result) {
    const auto has_surplus = [&](const std::vector<ClearedHour>& hours) {
        return std::ranges::any_of(
            std::span(hours).first(setup.period.settled_hours()),
            [](const ClearedHour& hour) { return std::ranges::max(hour.surplus_mw) > 0; });
    };
    if (has_surplus(simulation.day_ahead) ||
        std::ranges::any_of(simulation.real_time, has_surplus, &RealTimeRun::hours))
        result.note(
            "In some hours two_settlement's units make more than the load or the lines take. This surplus "
            "costs as much as shed load, and sets a price of minus that much. The tables day_ahead and "
            "real_time give its MWh.");
}

void note_gap(double gap, const SearchLimits& limits, Result& result) {
    if (gap <= 1.01 * limits.relative_gap + 1e-7) return;
    result.note(fmt::format(
        "{} solves of two_settlement stopped at max_nodes, {}. The tables day_ahead and real_time give their "
        "gaps. Raise max_nodes to search for longer.",
        gap > 0.01 ? "Warning: some" : "Some",
        gap > 0.01 ? "with schedules that may cost over 1% more than the best" : "short of mip_gap"));
}

void add_notes(const Scenario& scenario, const Setup& setup, double gap, Result& result) {
    const System& system = *setup.system;
    if (!setup.scenarios.empty()) note_exact_forecasts(system, result);
    if (system.scenario_count == 0 && setup.scenarios.size() > days_of_errors(system))
        result.note(
            "two_settlement repeats scenarios, as there are more of them than days of forecast errors.");
    const auto keeps_its_costs = [](const Unit& unit) {
        return !unit.fuel.empty() && unit.operation && unit.operation->has_curve &&
               unit.operation->fuel_price == 0;
    };
    if (std::ranges::any_of(setup.grid.units, keeps_its_costs))
        result.note("two_settlement takes a unit's cost curve as it stands, whatever the price of its fuel.");
    note_gap(gap, setup.limits, result);
    if (const std::size_t hours = scenario.hours().size(); setup.period.settled_hours() < hours) {
        result.note(
            fmt::format("two_settlement's results are for {}, not for all {} hours. Set days, or hours, to "
                        "compare them with another model's.",
                        counted(setup.period.days.size(), "day"), with_commas(hours)));
    }
}

PriceErrorFigures errors_of(const Scenario& scenario, const Setup& setup, const Simulation& simulation) {
    MarketPrice whole(*setup.system, setup.period.settled_hours());
    for (std::size_t t = 0; t < setup.period.settled_hours(); ++t) {
        for (std::size_t i = 0; i < setup.buses.size(); ++i)
            whole.add(setup.buses[i].zone, t, simulation.day_ahead[t].price[i],
                      setup.load_mw(setup.forecast, i, t));
    }
    return price_errors(scenario, setup.period.in_load(setup.period.settled_hours()), whole.prices());
}

std::vector<Column> late_figures() {
    auto columns = columns_of<LateFigures>();
    for (Column& column : columns) column.is_late = true;
    return columns;
}

bool has_wind(const Circumstances& known) {
    return std::ranges::count(known.system.plants, PlantKind::wind, &Plant::kind) > 0;
}

bool wind_may_differ(const Circumstances& known) {
    return std::ranges::any_of(known.system.plants, [&](const Plant& plant) {
        return plant.kind == PlantKind::wind && !is_exact(known.system, plant.uncertainty);
    });
}

/// Without scenarios only one strategy is allowed, so to name it is no mistake even without wind.
bool needs_a_strategy(const Circumstances& known) {
    return has_wind(known) || std::ranges::any_of(known.values(scenario_count), [](const Value& count) {
               return is_empty(count) || std::get<double>(count) == 0;
           });
}

/// Whether days of forecast errors are drawn, or prices for the wind's offers.
bool draws_anything(const Circumstances& known) {
    const System& system = known.system;
    const auto has_errors = [](const Uncertainty& uncertainty) { return !uncertainty.error_mw.empty(); };
    return (has_wind(known) && known.may_be(strategy, "cvar")) ||
           (system.scenario_count == 0 &&
            (std::ranges::any_of(system.zones, has_errors, &Zone::load_uncertainty) ||
             std::ranges::any_of(system.plants, has_errors, &Plant::uncertainty)));
}

class TwoSettlement : public MarketModel {
public:
    void check(const Scenario& scenario) const override {
        check_buses(scenario);
        check_scenarios(scenario, chosen_period(scenario));
        check_strategy(scenario);
    }

    void evaluate(const Scenario& scenario, Result& result) override {
        check_strategy(scenario);
        const Setup& setup = setup_.get(scenario.parameters(), [&] { return set_up(scenario); });
        const std::string offers = offers_name(scenario);
        const Simulation& simulation =
            offers == "percentile 50" ? median(setup, scenario) : run(setup, scenario, offers);
        write_settlement(setup, simulation, offers, scenario[shared::beta], result);
        write_hourly_tables(setup, simulation, offers, result);
        const double gap = largest_gap(simulation);
        result.set(Figures{.gap = gap});
        if (!scenario.system().observed_price.empty())
            result.set(errors_of(scenario, setup, simulation), error_prefix);
        note_surplus(setup, simulation, result);
        add_notes(scenario, setup, gap, result);
    }

private:
    static void check_strategy(const Scenario& scenario) {
        if (scenario[scenario_count] > 0 || scenario[strategy] == Strategy::forecast) return;
        throw ParameterError(scenario_count.name,
                             fmt::format("scenarios is 0, but strategy {} makes its offers from them. Set "
                                         "strategy to forecast, or scenarios to 1 or more.",
                                         strategy.name_of(scenario[strategy])));
    }

    const Simulation& median(const Setup& setup, const Scenario& scenario) {
        return median_.get(scenario.parameters(),
                           [&] { return simulate(setup, percentile_offers(setup, 50)); });
    }

    WindOffers wind_offers(const Setup& setup, const Scenario& scenario) {
        if (scenario[strategy] == Strategy::forecast) return forecast_offers(setup);
        if (scenario[strategy] == Strategy::percentile)
            return percentile_offers(setup, scenario[offered_percentile]);
        return cvar_offers(setup, median(setup, scenario),
                           {.beta = scenario[shared::beta],
                            .price_samples = static_cast<std::size_t>(scenario[price_samples]),
                            .segments = static_cast<int>(scenario[offer_segments]),
                            .seed = static_cast<std::uint64_t>(scenario[shared::seed])});
    }

    /// A strategy reads only one of `percentile` and `beta`, so a grid over both repeats its runs.
    const Simulation& run(const Setup& setup, const Scenario& scenario, const std::string& offers) {
        constexpr std::size_t most_kept = 8;
        auto& runs = runs_.get(scenario.parameters(), [] { return std::map<std::string, Simulation>(); });
        if (const auto kept = runs.find(offers); kept != runs.end()) return kept->second;
        if (runs.size() == most_kept) runs.clear();
        return runs.emplace(offers, simulate(setup, wind_offers(setup, scenario))).first->second;
    }

    Reused<Setup> setup_{Stage::costly};
    Reused<Simulation> median_{Stage::costly};
    Reused<std::map<std::string, Simulation>> runs_{Stage::moderate};
};

}  // namespace
}  // namespace two_settlement

ModelDefinition two_settlement_model() {
    using namespace two_settlement;
    using enum Feature;
    using enum Stage;
    return define_model<TwoSettlement>(
        {.name = "two_settlement",
         .help = "Day-ahead and real-time markets on a network, with risk-aware wind offers (Shen and Ilic).",
         .parameters = {strategy.at(moderate), offered_percentile.at(cheap), shared::beta.at(cheap),
                        start_day.at(costly), day_count.at(costly), horizon_h.at(costly),
                        real_time_horizon_h.at(costly), scenario_count.at(costly), shared::seed.at(costly),
                        price_samples.at(moderate), offer_segments.at(moderate), spinning_reserve.at(costly),
                        start_costs.at(costly), mip_gap.at(costly), max_nodes.at(costly)},
         .headlines = joined(
             {columns_of<Figures>(), late_error_columns(error_prefix, "day-ahead price"), late_figures()}),
         .leading = {"day_ahead_cost", "settlement_payments", "wind_profit_mean", "wind_profit_sd"},
         .tables = tables_of<DayAheadRow, ScheduleRow, PriceRow, FlowRow, RealTimeRow,
                             InRealTime<ScheduleRow>, InRealTime<PriceRow>, InRealTime<FlowRow>,
                             SettlementRow, ProfitRow, OfferRow, CornerRow, WindRow>()},
        {.read = {capacity, forecast_errors, costs, fuel_prices, co2, planned_outages, availability, must_run,
                  commitment, reserve, observed_prices},
         .read_if = {{lines, {"transmission", "lines"}}},
         .unaffected_by = {repair_times, owners, flexibility, backstop_capacity, observed_generation},
         .usual_transmission = Transmission::lines},
        {needs({offered_percentile.name}, strategy, "percentile"),
         needs({price_samples.name, offer_segments.name}, strategy, "cvar"),
         needs(
             {shared::seed.name, shared::beta.name, real_time_horizon_h.name},
             [](const Circumstances& known) { return known.may_be_above_zero(scenario_count); },
             "it needs scenarios above 0"),
         needs({offered_percentile.name, shared::beta.name, price_samples.name, offer_segments.name},
               has_wind, "the system has no wind under renewables"),
         needs({strategy.name}, needs_a_strategy, "the system has no wind under renewables"),
         needs({offered_percentile.name}, wind_may_differ,
               "the wind has no real-time series or scenarios, so every scenario is the forecast"),
         needs({shared::seed.name}, draws_anything,
               "it draws only errors from real-time series, and prices for wind under strategy: cvar"),
         needs(
             {start_costs.name},
             [](const Circumstances& known) {
                 return std::ranges::any_of(known.system.units, [](const Unit& unit) {
                     return unit.operation && unit.operation->start_costs.size() > 1;
                 });
             },
             "no unit has a hot_start_cost or warm_start_cost")});
}

}  // namespace meritsweep
