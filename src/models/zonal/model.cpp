#include "models/zonal/model.hpp"

#include <algorithm>
#include <numeric>

#include "core/names.hpp"
#include "models/zonal/results.hpp"
#include "models/zonal/spec.hpp"
#include "numerics/statistics.hpp"
#include "scenario/nodal_view.hpp"
#include "scenario/node_view.hpp"
#include "scenario/scales.hpp"

namespace meritsweep {
namespace zonal {
namespace {

/// Whether some unit runs above its must-run output while its zone throws must-run output away.
bool displaces_must_run(const clearing::Market& market, const clearing::Dispatch& dispatch) {
    for (std::size_t i = 0; i < market.blocks.size(); ++i) {
        const clearing::Block& block = market.blocks[i];
        if (std::ranges::min(block.cost_per_mwh) >= 0) continue;
        const clearing::Inflexible own(market, block.zone);
        for (std::size_t t = 0; t < market.hours.size(); ++t) {
            if (rounded(dispatch.output_mw[i][t] - block.must_run_mw[t]) > 0 &&
                rounded(dispatch.curtailed_mw[block.zone][t] - own.renewable_mw[t]) > 0)
                return true;
        }
    }
    return false;
}

bool may_curtail(const Circumstances& known) {
    const System& system = known.system;
    const auto is_negative = [](const Hourly& mw) { return std::ranges::min(mw) < 0; };
    return !system.plants.empty() || std::ranges::any_of(system.units, [](const Unit& unit) {
        return unit.must_run || unit.must_run_mw > 0;
    }) || std::ranges::any_of(system.loads, [&](const Load& load) {
        return is_negative(load.mean_mw) || std::ranges::any_of(load.by_zone.columns, is_negative);
    });
}

void add_zones(const Scenario& scenario, ClearedMarket& cleared) {
    const System& system = scenario.system();
    cleared.is_by_bus = scenario.is_by_bus();
    if (!cleared.is_by_bus) {
        cleared.zones = cleared.market.zones;
        cleared.zone_price = cleared.dispatch.price;
        cleared.zone_names = names_of(cleared.zones);
        return;
    }
    cleared.zones = hours_by_zone(scenario);
    cleared.zone_price.assign(cleared.zones.size(), Hourly(cleared.market.hours.size()));
    for (std::size_t i = 0; i < system.buses.size(); ++i) {
        const Bus& bus = system.buses[i];
        for (std::size_t t = 0; t < cleared.market.hours.size() && bus.load_share > 0; ++t)
            cleared.zone_price[bus.zone][t] += bus.load_share * cleared.dispatch.price[i][t];
    }
    for (const Zone& zone : system.zones)
        cleared.zone_names.push_back(zone.name.empty() ? "none" : zone.name);
}

ClearedMarket clear(const Scenario& scenario) {
    const Timeline& timeline = scenario.timeline();
    ClearedMarket cleared{
        .market = clearing::market_of(zone_view(scenario), scenario.system().backstop.price),
        .timeline = &timeline};
    cleared.market.bid_spread = scenario[bid_spread];
    cleared.market.curtailment_cost = scenario[curtailment_cost];
    cleared.dispatch = clear_market(cleared.market, static_cast<int>(scenario[shared::iteration_limit]));
    cleared.displaces_must_run = displaces_must_run(cleared.market, cleared.dispatch);
    add_zones(scenario, cleared);
    cleared.standardised_demand = standardised_net_demand(cleared.zones);
    const HourRange hours = cleared.market.hours;
    for (std::size_t hour = hours.begin; hour < hours.end; ++hour) {
        cleared.clock.push_back(timeline.local(hour));
        cleared.times.push_back(utc_text(timeline, hour));
    }
    cleared.first_day_number = timeline.local(0).day_number;
    cleared.days = timeline.days(hours);
    cleared.months = timeline.months(hours);
    for (auto* periods : {&cleared.days, &cleared.months}) {
        for (HourRange& period : *periods) period = {period.begin - hours.begin, period.end - hours.begin};
    }
    return cleared;
}

Adjustment chosen_adjustment(const ClearedMarket& cleared, const Scenario& scenario) {
    const AdjustmentSource source = scenario[adjustment_source];
    if (source == AdjustmentSource::none) return {};
    if (source == AdjustmentSource::given)
        return {scenario[adjustment_slope], scenario[adjustment_intercept]};
    std::vector<bool> fitted_hours;
    fitted_hours.reserve(cleared.clock.size());
    for (const LocalHour& hour : cleared.clock)
        fitted_hours.push_back(source == AdjustmentSource::fitted || hour.month % 2 == 1);
    return fit_adjustment(cleared.zones, cleared.zone_price, cleared.standardised_demand, fitted_hours);
}

Valuation valuation_of(const ClearedMarket& cleared, const Scenario& scenario) {
    Valuation valuation{.adjustment = chosen_adjustment(cleared, scenario)};
    valuation.price = adjusted_prices(cleared.market.zones, cleared.dispatch.price,
                                      cleared.standardised_demand, valuation.adjustment);
    valuation.zone_price =
        adjusted_prices(cleared.zones, cleared.zone_price, cleared.standardised_demand, valuation.adjustment);
    const Texts detail = scenario[detail_zones];
    const auto is_wanted = [&](const ZoneHours& place) {
        return detail.empty() || scenario.is_one_node() || find_name(detail, place.name) ||
               find_name(detail, cleared.zone_names[place.zone]);
    };
    for (const ZoneHours& place : cleared.market.zones) valuation.in_detail.push_back(is_wanted(place));
    for (const ZoneHours& zone : cleared.zones) valuation.zone_in_detail.push_back(is_wanted(zone));
    return valuation;
}

PriceErrorFigures errors_of(const Scenario& scenario, const ClearedMarket& cleared,
                            const Valuation& valuation) {
    const HourRange hours = cleared.market.hours;
    if (cleared.zones.size() == 1) return price_errors(scenario, hours, valuation.zone_price.front());
    MarketPrice whole(scenario.system(), hours.size());
    for (std::size_t zone = 0; zone < cleared.zones.size(); ++zone) {
        for (std::size_t t = 0; t < hours.size(); ++t)
            whole.add(zone, t, valuation.zone_price[zone][t], cleared.zones[zone].load_mw[t]);
    }
    return price_errors(scenario, hours, whole.prices());
}

bool is_any(const std::vector<Hourly>& by_zone) {
    return std::ranges::any_of(
        by_zone, [](const Hourly& mw) { return rounded(std::accumulate(mw.begin(), mw.end(), 0.0)) > 0; });
}

void add_notes(const ClearedMarket& cleared, Result& result) {
    const clearing::Market& market = cleared.market;
    if (market.must_run_was_cut) {
        result.note("Where must-run output exceeds what a unit has available, zonal runs what is available.");
    }

    if (cleared.displaces_must_run) {
        result.note(
            "Warning: in zonal, units with a negative cost are paid to run while must-run output is thrown "
            "away. To prevent that, raise curtailment_cost to the size of that cost.");
    }
    if (!cleared.dispatch.shares_between_zones) {
        result.note(
            "zonal could keep its rules for ties only within each zone, so flows and each zone's output are "
            "one of many that are optimal. Prices and cost do not depend on that.");
    }
    const bool has_slack = !market.stores.empty() || !market.links.empty();
    if (market.curtailment_cost == 0 && !market.stores.empty() && is_any(cleared.dispatch.curtailed_mw)) {
        result.note(
            "Curtailment is free, so in hours of surplus it ties with a store's spill and losses. Prices and "
            "cost do not depend on the split.");
    }
    if (!market.lines.empty() && is_any(cleared.dispatch.lost_load_mw)) {
        result.note(
            "Lost load costs the same at every bus, so zonal sheds it where that helps most, and shares it "
            "by load "
            "where buses tie. With loop flows, a bus may shed load while units elsewhere stand idle.");
    } else if (has_slack && is_any(cleared.dispatch.lost_load_mw)) {
        result.note(
            "Lost load costs the same in every zone and hour, so links share it by load, and stores may "
            "spread it over the hours that are short. Prices and cost do not depend on the split.");
    }
    const auto goes_negative = [](const Hourly& prices) { return std::ranges::min(prices) < -1e-3; };
    if (has_slack && std::ranges::any_of(cleared.dispatch.price, goes_negative)) {
        result.note(
            "At negative prices it pays to waste energy, so links with losses may carry power both ways at "
            "once, and stores may pump while they generate or spill their inflow.");
    }
}

class ZonalModel final : public MarketModel {
public:
    void check(const Scenario& scenario) const override {
        check_zones(scenario);
        const System& system = scenario.system();
        for (const auto& name : scenario[detail_zones]) {
            if (!scenario.is_by_bus() || !find_name(names_of(system.buses), name))
                require_name(detail_zones.name, name, names_of(system.zones), "zone");
        }
        const auto is_observed = [](const Zone& zone) { return !zone.observed_price.empty(); };
        const bool has_prices = system.zones.size() == 1 || scenario.is_one_node()
                                    ? !system.observed_price.empty()
                                    : std::ranges::any_of(system.zones, is_observed);
        if (const auto source = scenario[adjustment_source];
            source >= AdjustmentSource::fitted && !has_prices) {
            throw ParameterError(adjustment_source.name, "adjustment is " +
                                                             adjustment_source.name_of(source) +
                                                             ", but the system has no hourly prices to fit "
                                                             "it to. Add zone_prices to the system file.");
        }
    }

    void evaluate(const Scenario& scenario, Result& result) override {
        const ClearedMarket& cleared = cleared_.get(scenario.parameters(), [&] { return clear(scenario); });
        const Valuation valuation = valuation_of(cleared, scenario);
        if (!scenario.system().observed_price.empty())
            result.set(errors_of(scenario, cleared, valuation), headline_prefix);
        auto observed = scenario.system().observed_generation;
        if (!observed.empty() && cleared.market.hours.size() < scenario.system().timeline().hours) {
            observed.clear();
            result.note(
                "Observed generation is a total over all hours, so it is left out when hours picks some.");
        }
        report_prices(cleared, valuation, result);
        report_earnings(cleared, valuation, observed, result);
        report_hours(cleared, valuation, result);
        add_notes(cleared, result);
        for (const std::string& note : notes_on_lines(scenario, "zonal")) result.note(note);
    }

private:
    Reused<ClearedMarket> cleared_{Stage::costly};
};

}  // namespace
}  // namespace zonal

ModelDefinition zonal_model() {
    using namespace zonal;
    using enum Feature;
    using enum Stage;
    return define_model<ZonalModel>(
        {.name = "zonal",
         .help = "Prices, trade and storage in linked zones, cleared over all hours at once (Mendes, "
                 "Staffell and Green).",
         .parameters = {bid_spread.at(costly), adjustment_source.at(cheap), adjustment_slope.at(cheap),
                        adjustment_intercept.at(cheap), curtailment_cost.at(costly), detail_zones.at(cheap),
                        shared::iteration_limit.at(costly)},
         .headlines = joined(
             {columns_of<Figures>(headline_prefix), late_error_columns(headline_prefix, "market price")}),
         .leading = {"zonal_mean_price", "zonal_daily_spread", "zonal_cost"},
         .tables = tables_of<TotalRow, PriceRow, StatisticsRow, MonthRow, DayRow, ShapeRow, DemandErrorRow,
                             EnergyRow, GenerationRow, LinkRow, StoreRow, BalanceRow, FlowRow, LevelRow,
                             DispatchRow, BusRow, LineRow, LineFlowRow>()},
        {.read = {capacity, costs, fuel_prices, co2, forced_outages, planned_outages, availability, must_run,
                  storage, inflow, link_losses, observed_prices, observed_generation},
         .read_if = {{links, {"transmission", "links|lines"}}, {lines, {"transmission", "lines"}}},
         .unaffected_by = {repair_times, owners, flexibility, backstop_capacity},
         .usual_transmission = Transmission::links},
        {needs({adjustment_slope.name, adjustment_intercept.name}, adjustment_source, "given"),
         needs({curtailment_cost.name}, may_curtail, "the system has no renewables or must-run output")});
}

}  // namespace meritsweep
