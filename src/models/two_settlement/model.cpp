#include "models/two_settlement/model.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "core/reused.hpp"
#include "core/text.hpp"
#include "models/scenario_units.hpp"
#include "models/two_settlement/spec.hpp"
#include "models/two_settlement/tables.hpp"
#include "models/two_settlement/wind_offers.hpp"

namespace meritsweep::two_settlement {
namespace {

std::string offers_name(const Parameters& parameters) {
    const std::string& strategy = parameters.text("strategy");
    if (strategy == "forecast") return strategy;
    return fmt::format("{} {}", strategy,
                       format_number(parameters.number(strategy == "cvar" ? "beta" : "percentile")));
}

void note_exact_forecasts(const Network& network, Result& result) {
    const auto is_exact = [&](const Network::Uncertainty& uncertainty) {
        return network.scenario_count > 0 ? uncertainty.scenarios_mw.empty() : uncertainty.error_mw.empty();
    };
    std::set<std::string> exact;
    if (std::ranges::any_of(network.load_uncertainty, is_exact)) exact.insert("load");
    for (const auto& plant : network.plants) {
        if (is_exact(plant.uncertainty)) exact.insert(plant.technology);
    }
    if (exact.empty()) return;
    result.note(
        fmt::format("two_settlement uses the day-ahead series in real time where there is no other: {}.",
                    join({exact.begin(), exact.end()}, ", ")));
}

void note_omissions(const System& system, const Parameters& parameters, Result& result) {
    const Network& network = *system.network;
    const auto scenarios = static_cast<std::size_t>(parameters.whole("scenarios"));
    if (scenarios > 0) note_exact_forecasts(network, result);
    if (network.scenario_count == 0 &&
        scenarios > std::max<std::size_t>(system.loads.front().timeline.hours / 24, 1)) {
        result.note(
            "two_settlement repeats scenarios, as there are more of them than days of forecast errors.");
    }
    if (!system.storage.empty()) result.note("two_settlement leaves out storage.");
    if (std::ranges::any_of(system.units, [](const Unit& unit) { return !unit.planned_outages.empty(); })) {
        result.note("two_settlement leaves out planned outages.");
    }
    if (!system.fuel_prices.empty()) result.note("two_settlement takes each fuel at its mean price.");
    if (parameters.number("outage_scale") != 1 || !parameters.members("outage_scale").empty()) {
        result.note("two_settlement has no forced outages, so outage_scale changes nothing in it.");
    }
}

double largest_gap(const Simulation& simulation) {
    double gap = std::ranges::max(simulation.days, {}, &DayAheadSolve::gap).gap;
    for (const auto& run : simulation.real_time) gap = std::max(gap, std::ranges::max(run.gaps));
    return gap;
}

class TwoSettlement : public Model {
public:
    explicit TwoSettlement(const System& system) : system_(system) {}

    void check(const Parameters& parameters) const override {
        if (system_.network == nullptr) {
            throw InputError(
                system_.where,
                "two_settlement needs the key network or rts_gmlc. For a single bus, add \"network: {}\".");
        }
        check_unit_parameters(system_, parameters);
        check_scenarios(*system_.network, chosen_period(system_, parameters), parameters);
        if (parameters.whole("scenarios") == 0 && parameters.text("strategy") != "forecast") {
            throw ParameterError("scenarios",
                                 fmt::format("scenarios is 0, but strategy {} makes its offers from "
                                             "them. Set strategy to forecast, or scenarios to 1 or more.",
                                             parameters.text("strategy")));
        }
    }

    void evaluate(const Parameters& parameters, Result& result) override {
        const Setup& setup = setup_.get(parameters, [&] { return set_up(system_, parameters); });
        const std::string offers = offers_name(parameters);
        const Simulation& simulation =
            offers == "percentile 50" ? median(setup, parameters) : run(setup, parameters);
        write_settlement(setup, simulation, offers, parameters.number("beta"), result);
        write_hourly_tables(setup, simulation, offers, result);
        note_omissions(system_, parameters, result);
        const double gap = largest_gap(simulation);
        result.set_headline("settlement_gap", gap);
        if (gap > 1.01 * setup.limits.relative_gap + 1e-7) {
            result.note(
                "Some solves of two_settlement stopped at max_nodes, short of mip_gap. The tables day_ahead "
                "and real_time give their gaps.");
        }
    }

private:
    const Simulation& median(const Setup& setup, const Parameters& parameters) {
        return median_.get(parameters, [&] { return simulate(setup, percentile_offers(setup, 50)); });
    }

    WindOffers wind_offers(const Setup& setup, const Parameters& parameters) {
        const std::string& strategy = parameters.text("strategy");
        if (strategy == "forecast") return forecast_offers(setup);
        if (strategy == "percentile") return percentile_offers(setup, parameters.number("percentile"));
        return cvar_offers(setup, median(setup, parameters),
                           {.beta = parameters.number("beta"),
                            .price_samples = static_cast<std::size_t>(parameters.whole("price_samples")),
                            .segments = static_cast<int>(parameters.whole("offer_segments")),
                            .seed = static_cast<std::uint64_t>(parameters.whole("seed"))});
    }

    /// A strategy reads only one of `percentile` and `beta`, so a grid over both repeats its runs.
    const Simulation& run(const Setup& setup, const Parameters& parameters) {
        constexpr std::size_t most_kept = 8;
        auto& runs = runs_.get(parameters, [] { return std::map<std::string, Simulation>(); });
        const std::string offers = offers_name(parameters);
        if (const auto kept = runs.find(offers); kept != runs.end()) return kept->second;
        if (runs.size() == most_kept) runs.clear();
        return runs.emplace(offers, simulate(setup, wind_offers(setup, parameters))).first->second;
    }

    const System& system_;
    Reused<Setup> setup_{Stage::costly};
    Reused<Simulation> median_{Stage::costly};
    Reused<std::map<std::string, Simulation>> runs_{Stage::moderate};
};

}  // namespace
}  // namespace meritsweep::two_settlement

namespace meritsweep {

ModelDefinition two_settlement_model() {
    return {two_settlement::spec(),
            [](const System& system) { return std::make_unique<two_settlement::TwoSettlement>(system); }};
}

}  // namespace meritsweep
