#include "models/adequacy/model.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/reused.hpp"
#include "core/text.hpp"
#include "models/added_renewables.hpp"
#include "models/adequacy/frequency.hpp"
#include "models/adequacy/spec.hpp"
#include "models/adequacy/tables.hpp"
#include "models/scenario_load.hpp"
#include "models/scenario_units.hpp"

namespace meritsweep::adequacy {
namespace {

std::uint64_t count(const Parameters& parameters, std::string_view name) {
    return static_cast<std::uint64_t>(parameters.whole(name));
}

Index index_named(const std::string& name) {
    if (name == "lole_h") return &Indices::lole_h;
    return name == "lole_days" ? &Indices::lole_days : &Indices::eens_mwh;
}

/// All that can serve the load, and the load.
struct Scenario {
    std::vector<Unit> units;
    std::vector<Storage> stores;
    std::vector<LoadYear> years;
};

Scenario scenario(const System& system, const Parameters& parameters, const std::string& without = "") {
    return {fleet(system, parameters, without), stores(system, parameters, without),
            load_years(system, parameters, without)};
}

class AdequacyModel : public Model {
public:
    explicit AdequacyModel(const System& system)
        : system_(system),
          resources_(resource_names(system)),
          wind_peak_mw_(renewable_peak_mw(system, "wind")),
          solar_peak_mw_(renewable_peak_mw(system, "solar")) {}

    void check(const Parameters& parameters) const override {
        check_unit_parameters(system_, parameters);
        check_loads(parameters);
        check_resources(parameters);
    }

    void evaluate(const Parameters& parameters, Result& result) override {
        const Scenario& own = scenario_.get(parameters, [&] { return scenario(system_, parameters); });
        const Findings& findings = findings_.get(parameters, [&] { return assess(own, parameters); });
        write_findings(findings, system_, result);
        add_notes(own, findings, parameters, result);
        if (parameters.has("elcc_of") || parameters.has("target_lole_h") ||
            parameters.has("target_lole_days")) {
            write_capacities(find_capacities(own, parameters, result), result);
        }
    }

private:
    void check_loads(const Parameters& parameters) const {
        check_load_parameters(system_, parameters);
        for (const System* weather : weather_systems(system_)) {
            if (weather != &system_ && parameters.has("load_case") && weather->loads.front().name.empty()) {
                throw ParameterError(
                    "load_case",
                    "load_case is set, but adequacy takes its loads from weather_years. Leave one "
                    "of the two out.");
            }
            check_load_parameters(*weather, parameters);
        }
        check_added_renewable(parameters, "wind", wind_peak_mw_);
        check_added_renewable(parameters, "solar", solar_peak_mw_);
    }

    void check_resources(const Parameters& parameters) const {
        const auto needs_simulation = [&](const std::string& name) {
            if (is_simulated(parameters)) return;
            throw ParameterError(
                name, fmt::format("{} is {}, but a store's use depends on the hours before, which "
                                  "method {} cannot follow. Set method: monte_carlo.",
                                  name, to_text(parameters.value(name)), parameters.text("method")));
        };
        if (parameters.number("added_battery_mw") > 0) needs_simulation("added_battery_mw");
        if (!parameters.has("elcc_of")) return;
        const std::string& name = parameters.text("elcc_of");
        if (std::ranges::count(resources_, name) == 0) {
            const auto shown = resources_.begin() + std::min<std::ptrdiff_t>(std::ssize(resources_), 20);
            const auto near = nearest(name, resources_);
            throw ParameterError(
                "elcc_of",
                fmt::format("elcc_of is \"{}\", but the system has nothing of that name.{}", name,
                            suggestion(name, near ? resources_ : std::vector(resources_.begin(), shown))));
        }
        if (name == "storage" || std::ranges::count(system_.storage, name, &Storage::name) > 0)
            needs_simulation("elcc_of");
    }

    FleetRisk fleet_risk(const Scenario& of, const Parameters& parameters) const {
        return {of.units, studied_hours(system_, parameters), parameters.text("method") == "edgeworth"};
    }

    const FleetRisk& own_risk(const Scenario& own, const Parameters& parameters) {
        return risk_.get(parameters, [&] {
            frequency_.reset();
            return fleet_risk(own, parameters);
        });
    }

    Findings assess(const Scenario& own, const Parameters& parameters) {
        if (is_simulated(parameters)) {
            return simulated_findings(own.units, own.stores, own.years, count(parameters, "samples"),
                                      count(parameters, "seed"));
        }
        const FleetRisk& risk = own_risk(own, parameters);
        Findings findings = analytic_findings(risk, own.years);
        if (parameters.text("method") == "exact") {
            if (!frequency_) frequency_.emplace(risk, studied_hours(system_, parameters));
            findings.events = frequency_->events(own.years);
        }
        return findings;
    }

    void add_notes(const Scenario& own, const Findings& findings, const Parameters& parameters,
                   Result& result) {
        if (const auto& simulated = findings.simulated) {
            if (simulated->years_with_loss * parameters.number("samples") <
                std::min(30.0, parameters.number("samples"))) {
                result.note(
                    "adequacy saw a loss in fewer than 30 simulated years, too few to trust the standard "
                    "errors. Raise samples.");
            }
            if (system_.zonal && !system_.storage.empty()) {
                result.note("adequacy joins all zones into one node, and leaves out the stores' inflow.");
            }
            return;
        }
        if (!own.stores.empty()) result.note("adequacy leaves out storage, except under method monte_carlo.");
        if (parameters.text("method") == "edgeworth") {
            result.note(
                "Under method edgeworth, adequacy approximates the tail that its indices come from, and "
                "gives no frequency. Method exact gives both exactly.");
            if (findings.left_range) {
                result.note(
                    "The Edgeworth expansion gave loss-of-load probabilities below 0 or above 1, which "
                    "were cut. It does not suit this fleet: use method exact.");
            }
            return;
        }
        if (const CapacityStep step = own_risk(own, parameters).step(); !step.exact) {
            result.note(
                fmt::format("adequacy holds capacities in mean-preserving steps of {:.3g} MW.", step.mw));
        }
        if (!findings.events) {
            result.note(
                "With a load profile, adequacy's exact frequency needs a repair time for every unit, and "
                "no planned outage that begins or ends. Method monte_carlo gives it in any case.");
        }
    }

    CapacityFindings find_capacities(const Scenario& own, const Parameters& parameters, Result& result) {
        const auto curve = [&](const Scenario& of, std::optional<FleetRisk>& other_fleet) -> RiskCurve {
            if (is_simulated(parameters))
                return {of.units, of.stores, of.years, count(parameters, "samples"),
                        count(parameters, "seed")};
            if (of.units.size() == own.units.size()) return {own_risk(own, parameters), of.years};
            return {other_fleet.emplace(fleet_risk(of, parameters)), of.years};
        };
        std::optional<FleetRisk> smaller_fleet;
        RiskCurve with = curve(own, smaller_fleet);
        CapacityFindings found;
        if (parameters.has("elcc_of")) {
            const Scenario rest = scenario(system_, parameters, parameters.text("elcc_of"));
            RiskCurve without = curve(rest, smaller_fleet);
            found.elcc = elcc(with, without, index_named(parameters.text("elcc_index")));
            const double capacity_mw = resource_capacity_mw(system_, parameters, parameters.text("elcc_of"));
            if (!found.elcc.mw) {
                result.note(
                    "There is no capacity value where every hour is short without the resource. Set "
                    "elcc_index: eens_mwh, or lower the load.");
            } else if (capacity_mw > tie_tolerance_mw) {
                found.elcc_share = *found.elcc.mw / capacity_mw;
            }
        }
        const auto for_target = [&](const std::string& index) -> CapacityEstimate {
            const std::string target = "target_" + index;
            if (!parameters.has(target)) return {};
            const CapacityEstimate needed =
                firm_capacity(with, index_named(index), parameters.number(target));
            if (!needed.mw) result.note(target + " is as long as the whole load, so any capacity meets it.");
            return needed;
        };
        found.for_target_h = for_target("lole_h");
        found.for_target_days = for_target("lole_days");
        return found;
    }

    const System& system_;
    std::vector<std::string> resources_;
    double wind_peak_mw_;
    double solar_peak_mw_;
    Reused<FleetRisk> risk_{Stage::system};
    std::optional<Frequency> frequency_;  ///< Of the fleet in `risk_`.
    Reused<Scenario> scenario_{Stage::costly};
    Reused<Findings> findings_{Stage::costly};
};

}  // namespace
}  // namespace meritsweep::adequacy

namespace meritsweep {

ModelDefinition adequacy_model() {
    return {adequacy::spec(),
            [](const System& system) { return std::make_unique<adequacy::AdequacyModel>(system); }};
}

}  // namespace meritsweep
