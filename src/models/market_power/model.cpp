#include "models/market_power/model.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/bytes.hpp"

#include "models/market_power/spec.hpp"
#include "models/market_power/tables.hpp"
#include "scenario/nodal_view.hpp"
#include "scenario/ownership.hpp"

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
    check_demand_slopes(scenario);
    if (constexpr double steepest = -1e9; scenario[reference_price] && market_slope(scenario) < steepest) {
        throw ParameterError(demand_slope.name,
                             "with reference_price, demand_slope must be -1e9 or nearer 0, or the load is "
                             "lost in its rounding.");
    }
    if (scenario.is_one_node() || scenario[perceived_market] != PerceivedMarket::zone) return;
    const Game game = game_of(scenario);
    const Industry industry = industry_of(scenario, game.view.units);
    const std::vector<double> slopes = zone_slopes(scenario);
    for (const Holding& holding : industry.holdings) {
        const std::size_t unit = holding.unit;
        const std::size_t zone = game.view.zones[game.view.units[unit].zone].zone;
        const bool has_slope = zone < slopes.size() && slopes[zone] < 0;
        if (!industry.is_strategic(holding) || has_slope) continue;
        const std::string remedy =
            zone < slopes.size() ? "Set demand_slope." + system.zones[zone].name : "Give that bus a zone";
        throw ParameterError(perceived_market.name,
                             fmt::format("perceived_market is zone, but {} is at {}, where there is no load "
                                         "and so no demand slope. {}, or choose whole.",
                                         game.view.units[unit].name,
                                         game.view.zones[game.view.units[unit].zone].name, remedy));
    }
}

bool differ_in_strategic_units(const Industry& one, const Industry& other) {
    for (std::size_t i = 0; i < one.holdings.size(); ++i) {
        if (one.is_strategic(one.holdings[i]) != other.is_strategic(other.holdings[i])) return true;
    }
    return false;
}

void note_the_method(const Scenario& scenario, const Simulation& simulation, const Tally& tally,
                     Result& result) {
    const ZoneView& view = simulation.game().view;
    if (scenario[simulating_method] == Method::derated) {
        result.note(
            "Under method: derated, market_power draws nothing. Its price has no variance, and its LOLE is "
            "no measure of reliability.");
    } else if (view.zones.size() > 1 && !scenario.load().sd_mw.empty()) {
        result.note("Where there are several buses, market_power takes a load profile at its mean.");
    }
    for (const std::string& note : notes_on_lines(scenario, "market_power")) result.note(note);
    if (tally.runs_with_loss == 0) return;
    if (simulation.runs() > 1 && tally.runs_with_loss < std::min(enough_years_with_loss, simulation.runs())) {
        result.note(
            "market_power saw a loss of load in fewer than 30 runs, too few to trust its LOLE and EENS, the "
            "price's variance, or their standard errors. Raise samples.");
    }
    if (!view.stores.empty()) {
        result.note(
            "Warning: in market_power, stores spread a shortage over all the hours in which it costs the "
            "same, which raises market_lole_h. Take the LOLE from adequacy.");
    }
}

void note_the_firms(const Scenario& scenario, const Simulation& simulation, Result& result) {
    const std::vector<Firm>& firms = simulation.industry().firms;
    const Industry* before = simulation.industry_before();
    if (before != nullptr && differ_in_strategic_units(simulation.industry(), *before)) {
        result.note(
            "Warning: in market_power, a merger changes which units are among those of the strategic_firms, "
            "and its effect includes that. Leave strategic_firms out to see the merger alone.");
    }
    if (before == nullptr && scenario.has_merger() && scenario[ownership_parameter] == Ownership::owner)
        result.note(
            "Warning: a value of merge joins no two firms, so it has no effect. Join owners with +, and part "
            "groups with a semicolon.");
    if (std::ranges::any_of(firms, [](const Firm& firm) {
            return firm.is_strategic && firm.forward_mw > firm.installed_mw * (1 + 1e-9);
        }))
        result.note(
            "Warning: in market_power, a firm has sold more forward than its installed capacity, so it "
            "always bids below its cost. See forward_mw in market_firms.");
    const auto first_other = std::ranges::find(firms, false, &Firm::is_strategic);
    if (first_other != firms.begin() && first_other != firms.end() && first_other->first_number == 0 &&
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
        note_the_method(scenario, simulation, tally, result);
        note_the_firms(scenario, simulation, result);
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
                        demand_slope.at(costly), reference_price.at(costly), shared::forward_share.at(costly),
                        forward_capacity_share.at(costly), forward_mw.at(costly), perceived_market.at(costly),
                        shared::beta.at(cheap), simulating_method.at(costly), runs.at(costly),
                        shared::seed.at(costly), shared::iteration_limit.at(costly)},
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
        {needs({shared::firms.name}, ownership_parameter, "symmetric"),
         needs({runs.name, shared::seed.name}, may_draw, "it needs method: monte_carlo"),
         needs({perceived_market.name, shared::iteration_limit.name}, may_have_network,
               "it needs transmission: links or lines")});
}

}  // namespace meritsweep
