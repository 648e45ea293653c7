#include "models/market_power/model.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/bytes.hpp"
#include "core/names.hpp"
#include "models/market_power/spec.hpp"
#include "models/market_power/tables.hpp"
#include "scenario/nodal_view.hpp"
#include "scenario/ownership.hpp"
#include "scenario/scales.hpp"

namespace meritsweep {
namespace market_power {
namespace {

/// The true quantiles need every run's price in memory.
void check_runs(const Scenario& scenario) {
    constexpr std::uint64_t most_runs = 10'000'000;
    const auto given = static_cast<std::uint64_t>(scenario[runs].value_or(0));
    if (scenario[simulating_method] == Method::derated || given <= most_runs) return;
    throw ParameterError(
        runs.name, fmt::format("samples is {}, but market_power can hold at most {}. For more, sweep seed.",
                               with_commas(given), with_commas(most_runs)));
}

void check_slopes(const Scenario& scenario) {
    const System& system = scenario.system();
    const auto zones = [&] {
        Texts names = names_of(system.zones);
        names.resize(system.zones_with_load());
        return names;
    };
    check_members(scenario.parameters(), zonal_demand_slope, zones, "zone");
    if (!scenario.parameters().members(zonal_demand_slope).empty()) check_loads_have_zones(system);
    if (scenario.is_one_node() || scenario[perceived_market] != PerceivedMarket::zone) return;
    const Game game = game_of(scenario);
    const Industry industry = industry_of(scenario, game.view.units);
    const std::vector<double> slopes = zone_slopes(scenario);
    for (const auto& [unit, firm, share] : industry.holdings) {
        const std::size_t zone = game.view.zones[game.view.units[unit].zone].zone;
        const bool has_slope = zone < slopes.size() && slopes[zone] < 0;
        if (firm == industry.firms.size() || !industry.firms[firm].is_strategic || has_slope) continue;
        const std::string remedy =
            zone < slopes.size() ? "Set demand_slope." + system.zones[zone].name : "Give that bus a zone";
        throw ParameterError(perceived_market.name,
                             fmt::format("perceived_market is zone, but {} is at {}, where there is no load "
                                         "and so no demand slope. {}, or choose whole.",
                                         game.view.units[unit].name,
                                         game.view.zones[game.view.units[unit].zone].name, remedy));
    }
}

std::size_t strategic_holdings_that_differ(const Industry& one, const Industry& other) {
    const auto is_strategic = [](const Industry& industry, std::size_t holding) {
        const std::size_t firm = industry.holdings[holding].firm;
        return firm < industry.firms.size() && industry.firms[firm].is_strategic;
    };
    std::size_t count = 0;
    for (std::size_t i = 0; i < one.holdings.size(); ++i)
        count += is_strategic(one, i) != is_strategic(other, i) ? 1U : 0U;
    return count;
}

void add_notes(const Scenario& scenario, const Simulation& simulation, const Tally& tally, Result& result) {
    const Industry& industry = simulation.industry();
    if (scenario[simulating_method] == Method::derated) {
        result.note(
            "Under method: derated, market_power draws nothing. Its price has no variance, and its LOLE is "
            "no measure of reliability.");
    } else if (simulation.game().view.zones.size() > 1 && !scenario.load().sd_mw.empty()) {
        result.note("Where there are several buses, market_power takes a load profile at its mean.");
    }
    for (const std::string& note : notes_on_lines(scenario, "market_power")) result.note(note);
    if (!simulation.game().view.stores.empty() && tally.market[Measure::lole_h].most > 0) {
        result.note(
            "Warning: in market_power, stores spread a shortage over all the hours in which it costs the "
            "same, which raises market_lole_h. Take the LOLE from adequacy.");
    }
    if (const Industry* before = simulation.industry_before();
        before != nullptr && strategic_holdings_that_differ(industry, *before) > 0) {
        result.note(
            "Warning: in market_power, a merger changes which units are among those of the strategic_firms, "
            "and its effect includes that. Leave strategic_firms out to see the merger alone.");
    }
    const auto first_other = std::ranges::find(industry.firms, false, &Firm::is_strategic);
    if (first_other != industry.firms.begin() && first_other != industry.firms.end() &&
        first_other->first_number == 0 &&
        std::abs(first_other[-1].installed_mw - first_other->installed_mw) < 1e-6) {
        result.note(
            "strategic_firms parts firms of equal size. market_power takes those whose names come first.");
    }
}

class MarketPowerModel final : public MarketModel {
public:
    void check(const Scenario& scenario) const override {
        check_zones(scenario);
        check_firms(scenario);
        check_slopes(scenario);
        check_runs(scenario);
    }

    void evaluate(const Scenario& scenario, Result& result) override {
        const Simulation& simulation = simulation_of(scenario);
        const Tally& tally = tally_.get(scenario.parameters(), [&] {
            TallySum sum;
            return unpack<Tally>(in_parts(scenario, result, {.parts = simulation.parts()}, sum));
        });
        write_results(scenario, simulation, tally, result);
        add_notes(scenario, simulation, tally, result);
    }

    std::string evaluate_part(const Scenario& scenario, const std::string& /*question*/,
                              std::uint64_t part) override {
        return pack(simulation_of(scenario).part(part));
    }

private:
    Simulation& simulation_of(const Scenario& scenario) {
        return *simulation_.get(scenario.parameters(),
                                [&] { return std::make_unique<Simulation>(scenario); });
    }

    Reused<std::unique_ptr<Simulation>> simulation_{Stage::costly};
    Reused<Tally> tally_{Stage::costly};
};

bool may_draw(const Circumstances& known) {
    return std::ranges::any_of(shared::method.choices, [&](const std::string& name) {
        return known.may_be(simulating_method, name);
    });
}

bool may_have_network(const Circumstances& known) {
    return known.may_be(market::transmission, "links") || known.may_be(market::transmission, "lines");
}

}  // namespace
}  // namespace market_power

ModelDefinition market_power_model() {
    using namespace market_power;
    using enum Feature;
    using enum Stage;
    const Condition on_network{"transmission", "links|lines"};
    return define_model<MarketPowerModel>(
        {.name = "market_power",
         .help = "The Cournot equilibrium of real owners under random outages, on one node or a network: "
                 "prices and their risk, profits, mergers and the market monitors' screens.",
         .parameters = {ownership_parameter.at(costly), shared::firms.at(costly), strategic_firms.at(costly),
                        zonal_demand_slope.at(costly), reference_price.at(costly),
                        shared::forward_share.at(costly), forward_capacity_share.at(costly),
                        forward_mw.at(costly), perceived_market.at(costly), shared::beta.at(cheap),
                        simulating_method.at(costly), runs.at(costly), shared::seed.at(costly),
                        shared::iteration_limit.at(costly)},
         .headlines =
             joined({columns_of<PriceFigures>(headline_prefix), columns_of<ScreenFigures>(headline_prefix),
                     columns_of<WelfareFigures>(headline_prefix), columns_of<MergerFigures>(headline_prefix),
                     late_error_columns(headline_prefix, "equilibrium price")}),
         .leading = {"market_mean_price", "market_competitive_price", "market_price_cvar", "market_hhi",
                     "market_lole_h"},
         .tables = tables_of<PriceRow, FirmRow>()},
        {.read = {capacity, load_spread, costs, fuel_prices, co2, forced_outages, outage_rates, repair_times,
                  planned_outages, availability, must_run, link_losses, observed_prices},
         .read_if = {{owners, by_owner},
                     {storage, on_network},
                     {inflow, on_network},
                     {links, on_network},
                     {lines, {"transmission", "lines"}}},
         .unaffected_by = {flexibility, backstop_capacity, observed_generation}},
        {needs({runs.name, shared::seed.name}, may_draw, "it needs method: monte_carlo"),
         needs({perceived_market.name, shared::iteration_limit.name}, may_have_network,
               "it needs transmission: links or lines")});
}

}  // namespace meritsweep
