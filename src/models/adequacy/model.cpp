#include "models/adequacy/model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "core/names.hpp"
#include "models/adequacy/capacity_value.hpp"
#include "models/adequacy/frequency.hpp"
#include "models/adequacy/tables.hpp"
#include "models/step_error.hpp"
#include "scenario/scales.hpp"

namespace meritsweep {

namespace adequacy {
namespace {

constexpr std::array<Index, 3> held_indices{&Indices::lole_h, &Indices::lole_days, &Indices::eens_mwh};

std::uint64_t count(const Scenario& scenario, const WholeParameter& parameter) {
    return static_cast<std::uint64_t>(scenario[parameter]);
}

/// What `elcc_of` names, as the system spells it.
std::optional<std::string> valued_resource(const Scenario& scenario) {
    const auto name = scenario[elcc_of];
    if (!name) return std::nullopt;
    const Texts known = scenario.resource_names();
    return known[require_name(elcc_of.name, *name, known, "resource")];
}

double reach_of(const Resources& of) {
    return reach_for(of.units, highest_load_mw(of.years));
}

FleetRisk fleet_risk(const Resources& of, const Scenario& scenario) {
    return {of.units, of.hours, scenario[shared::method] == Method::edgeworth, reach_of(of)};
}

std::string rough_step_note(double step_mw, const std::vector<LoadYear>& years, const HourlyRisks& risks,
                            const HourlyRisks& coarser) {
    StepError lole;
    StepError unserved;
    for (std::size_t y = 0; y < years.size(); ++y) {
        const double weight = years[y].probability;
        for (std::size_t i = 0; i < risks[y].size(); ++i) {
            lole.add(weight * risks[y][i].lolp, weight * coarser[y][i].lolp);
            unserved.add(weight * risks[y][i].unserved_mw, weight * coarser[y][i].unserved_mw);
        }
    }
    return step_note("adequacy", step_mw, {{"LOLE", lole}, {"unserved energy", unserved}});
}

/// A fleet's tables, kept while its loads change.
struct KeptFleet {
    std::unique_ptr<FleetRisk> risk;
    std::unique_ptr<FleetRisk> coarser;
    std::unique_ptr<Frequency> frequency;
};

class AdequacyModel : public MarketModel {
public:
    void check(const Scenario& scenario) const override {
        const auto needs_simulation = [&](const std::string& name, const std::string& value) {
            if (is_simulated(scenario)) return;
            throw ParameterError(name,
                                 fmt::format("{} is {}, but a store's use depends on the hours before, which "
                                             "method {} cannot follow. Set adequacy.method: monte_carlo.",
                                             name, value, shared::method.name_of(scenario[shared::method])));
        };
        if (const double battery_mw = scenario[market::added_battery_mw]; battery_mw > 0)
            needs_simulation(market::added_battery_mw.name, format_number(battery_mw));
        const auto name = valued_resource(scenario);
        if (name &&
            (name == "storage" || std::ranges::count(scenario.system().storage, *name, &Storage::name) > 0))
            needs_simulation(elcc_of.name, *name);
    }

    void evaluate(const Scenario& scenario, Result& result) override {
        const Resources& own = resources_.get(scenario.parameters(), [&] { return Resources(scenario); });
        const Findings& findings =
            findings_.get(scenario.parameters(), [&] { return assess(own, scenario); });
        if (result.wants<HourRow>() && !is_simulated(scenario) &&
            own_fleet(own, scenario).risk->as_large(own.years)) {
            const FleetRisk& risk = *own_fleet(own, scenario).risk;
            Findings deep = findings;
            deep.hourly = analytic_findings(
                              risk.in_every_hour(own.years, 0, LargeFleet::Depth::for_every_hour), own.years)
                              .hourly;
            write_findings(deep, scenario, result);
        } else {
            write_findings(findings, scenario, result);
        }
        add_notes(own, findings, scenario, result);
        if (scenario[elcc_of] || scenario[target_lole_h] || scenario[target_lole_days]) {
            const CapacityRow row = find_capacities(own, scenario, result);
            result.set(row, headline_prefix);
            result.add(row);
        }
    }

private:
    KeptFleet& own_fleet(const Resources& own, const Scenario& scenario) {
        KeptFleet& fleet = fleet_.get(scenario.parameters(), [] { return KeptFleet(); });
        if (fleet.risk && fleet.risk->reach_mw() == reach_of(own)) return fleet;
        fleet = {};
        fleet.risk = std::make_unique<FleetRisk>(fleet_risk(own, scenario));
        return fleet;
    }

    Findings assess(const Resources& own, const Scenario& scenario) {
        if (is_simulated(scenario))
            return simulated_findings(own.units, own.stores, own.years, count(scenario, shared::samples),
                                      count(scenario, shared::seed));
        auto& [risk, coarser, frequency] = own_fleet(own, scenario);
        const HourlyRisks risks = risk->in_every_hour(own.years, 0);
        Findings findings = analytic_findings(risks, own.years);
        if (scenario[shared::method] == Method::exact && !risk->varies()) {
            if (!frequency) frequency = std::make_unique<Frequency>(*risk, own.hours);
            findings.events = frequency->events(own.years, risks);
        }
        if (const double step_mw = risk->rough_step_mw(); step_mw > 0) {
            if (!coarser) coarser = std::make_unique<FleetRisk>(risk->coarser());
            findings.step_note =
                rough_step_note(step_mw, own.years, risks, coarser->in_every_hour(own.years, 0));
        }
        return findings;
    }

    static void add_notes(const Resources& own, const Findings& findings, const Scenario& scenario,
                          Result& result) {
        if (const auto& simulated = findings.simulated) {
            const auto samples = static_cast<double>(scenario[shared::samples]);
            if (simulated->years_with_loss * samples < std::min(30.0, samples)) {
                result.note(
                    "adequacy saw a loss in fewer than 30 simulated years, too few to trust the standard "
                    "errors. Raise samples.");
            }
            return;
        }
        if (scenario[shared::method] == Method::edgeworth) {
            result.note(
                "Under method edgeworth, adequacy approximates the tail that its indices come from, and "
                "gives no frequency. Method exact gives both exactly.");
            if (findings.left_range)
                result.note(
                    "The Edgeworth expansion gave loss-of-load probabilities below 0 or above 1, which were "
                    "cut. It does not suit this fleet: use method exact.");
            return;
        }
        if (!findings.step_note.empty()) result.note(findings.step_note);
        if (std::ranges::any_of(own.units, &Unit::capacity_varies)) {
            result.note(
                "Where availability changes between hours, adequacy gives the frequency only under method "
                "monte_carlo.");
        } else if (!findings.events) {
            result.note(
                "With a load profile, adequacy's exact frequency needs a repair time for every unit, and no "
                "planned outage that begins or ends. Method monte_carlo gives it in any case.");
        }
    }

    CapacityRow find_capacities(const Resources& own, const Scenario& scenario, Result& result) {
        std::optional<FleetRisk> smaller_fleet;
        const auto curve = [&](const Resources& of) -> RiskCurve {
            if (is_simulated(scenario))
                return {of.units, of.stores, of.years, count(scenario, shared::samples),
                        count(scenario, shared::seed)};
            if (of.units.size() == own.units.size()) return {*own_fleet(own, scenario).risk, of.years};
            return {smaller_fleet.emplace(fleet_risk(of, scenario)), of.years};
        };
        RiskCurve with = curve(own);
        const auto for_target = [&](const OptionalParameter& target, Index index) -> CapacityEstimate {
            const auto limit = scenario[target];
            if (!limit) return {};
            const CapacityEstimate needed = firm_capacity(with, index, *limit);
            if (!needed.mw)
                result.note(target.name + " is as long as the whole load, so any capacity meets it.");
            return needed;
        };

        CapacityEstimate value;
        std::optional<double> share;
        if (const auto name = valued_resource(scenario)) {
            const Resources rest(scenario.without(*name));
            RiskCurve without = curve(rest);
            value = elcc(with, without, held_indices.at(static_cast<std::size_t>(scenario[elcc_index])));
            const double capacity_mw = scenario.rated_mw() - scenario.without(*name).rated_mw();
            if (!value.mw)
                result.note(
                    "There is no capacity value where every hour is short without the resource. Set "
                    "elcc_index: eens_mwh, or lower the load.");
            if (value.mw && capacity_mw > tie_tolerance_mw) share = *value.mw / capacity_mw;
        }
        const CapacityEstimate by_hours = for_target(target_lole_h, &Indices::lole_h);
        const CapacityEstimate by_days = for_target(target_lole_days, &Indices::lole_days);
        return {.elcc_mw = value.mw,
                .elcc_share = share,
                .elcc_mw_se = value.error_mw,
                .firm_mw = by_hours.mw,
                .firm_mw_se = by_hours.error_mw,
                .firm_days_mw = by_days.mw,
                .firm_days_mw_se = by_days.error_mw};
    }

    // `system` changes the capacity tables, `costly` the loads and the simulation, and `cheap` only the
    // searches for a capacity.
    Reused<KeptFleet> fleet_{Stage::system};
    Reused<Resources> resources_{Stage::costly};
    Reused<Findings> findings_{Stage::costly};
};

}  // namespace
}  // namespace adequacy

ModelDefinition adequacy_model() {
    using namespace adequacy;
    using enum Feature;
    return using_large_fleet(define_model<AdequacyModel>(
        {.name = "adequacy",
         .help = "How often, how long and by how much the capacity of one node falls short of its load.",
         .parameters = {shared::method, shared::samples.at(Stage::costly), shared::seed.at(Stage::costly),
                        load_uncertainty.at(Stage::costly), elcc_of.at(Stage::cheap),
                        elcc_index.at(Stage::cheap), target_lole_h.at(Stage::cheap),
                        target_lole_days.at(Stage::cheap), market::added_firm_mw.at(Stage::costly)},
         .headlines = joined({columns_of<IndexFigures>(), columns_of<FurtherFigures>(headline_prefix),
                              columns_of<CapacityRow>(headline_prefix)}),
         .leading = {"lole_h", "eens_mwh"},
         .tables = tables_of<IndexRow, CapacityRow, WeatherYearRow, QuantileRow, HourRow>()},
        {.read = {capacity, load_spread, weather_years, forced_outages, repair_times, planned_outages,
                  availability, outage_rates},
         .read_if = {{storage, if_simulated}},
         .unaffected_by = {costs, fuel_prices, co2, must_run, owners, flexibility, scarcity_curve,
                           backstop_capacity, observed_prices, observed_generation}},
        {needs({shared::samples.name, shared::seed.name}, shared::method, "monte_carlo"),
         needs({elcc_index.name}, elcc_of)}));
}

}  // namespace meritsweep
