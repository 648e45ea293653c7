#include "models/adequacy/model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <string>

#include "core/names.hpp"
#include "models/adequacy/capacity_value.hpp"
#include "models/adequacy/frequency.hpp"
#include "models/adequacy/tables.hpp"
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

FleetRisk fleet_risk(const Resources& of, const Scenario& scenario) {
    return {of.units, of.hours, scenario[shared::method] == Method::edgeworth};
}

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
        write_findings(findings, scenario, result);
        add_notes(own, findings, scenario, result);
        if (scenario[elcc_of] || scenario[target_lole_h] || scenario[target_lole_days]) {
            const CapacityRow row = find_capacities(own, scenario, result);
            result.set(row, headline_prefix);
            result.add(row);
        }
    }

private:
    const FleetRisk& own_risk(const Resources& own, const Scenario& scenario) {
        return risk_.get(scenario.parameters(), [&] {
            frequency_.reset();
            return fleet_risk(own, scenario);
        });
    }

    Findings assess(const Resources& own, const Scenario& scenario) {
        if (is_simulated(scenario))
            return simulated_findings(own.units, own.stores, own.years, count(scenario, shared::samples),
                                      count(scenario, shared::seed));
        const FleetRisk& risk = own_risk(own, scenario);
        Findings findings = analytic_findings(risk, own.years);
        if (scenario[shared::method] == Method::exact && !risk.varies()) {
            if (!frequency_) frequency_.emplace(risk, own.hours);
            findings.events = frequency_->events(own.years);
        }
        return findings;
    }

    void add_notes(const Resources& own, const Findings& findings, const Scenario& scenario, Result& result) {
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
        if (const CapacityStep step = own_risk(own, scenario).step(); !step.exact)
            result.note(
                fmt::format("adequacy holds capacities in mean-preserving steps of {:.3g} MW.", step.mw));
        if (own_risk(own, scenario).varies()) {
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
            if (of.units.size() == own.units.size()) return {own_risk(own, scenario), of.years};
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
    Reused<FleetRisk> risk_{Stage::system};
    std::optional<Frequency> frequency_;  ///< Of the fleet in `risk_`.
    Reused<Resources> resources_{Stage::costly};
    Reused<Findings> findings_{Stage::costly};
};

}  // namespace
}  // namespace adequacy

ModelDefinition adequacy_model() {
    using namespace adequacy;
    using enum Feature;
    return define_model<AdequacyModel>(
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
                  availability},
         .read_if = {{storage, if_simulated}},
         .unaffected_by = {costs, fuel_prices, co2, must_run, owners, flexibility, scarcity_curve,
                           backstop_capacity, observed_prices, observed_generation}});
}

}  // namespace meritsweep
