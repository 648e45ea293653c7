#include "models/adequacy/model.hpp"

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "core/bytes.hpp"
#include "models/adequacy/choices.hpp"
#include "models/adequacy/frequency.hpp"
#include "models/adequacy/month_hours.hpp"
#include "models/adequacy/notes.hpp"
#include "models/adequacy/risk_curves.hpp"
#include "models/adequacy/step_note.hpp"
#include "models/adequacy/tables.hpp"

namespace meritsweep {

namespace adequacy {
namespace {

double reach_of(const Resources& of) {
    return reach_for(of.units, highest_load_mw(of.years));
}

FleetRisk fleet_risk(const Resources& of, const Scenario& scenario) {
    return {of.units, of.hours, scenario[shared::method] == Method::edgeworth, reach_of(of)};
}

/// A fleet's tables, kept while its loads change.
struct KeptFleet {
    std::unique_ptr<FleetRisk> risk;
    std::unique_ptr<FleetRisk> coarser;
    std::unique_ptr<Frequency> frequency;
};

/// A system, with or without the resource that is valued, and what has been built to assess it.
class Subject {
public:
    explicit Subject(const Scenario& scenario)
        : resources_(scenario), seed_(static_cast<std::uint64_t>(scenario[shared::seed])) {}

    const Resources& resources() const { return resources_; }
    Simulation& simulation() { return simulation_ ? *simulation_ : simulation_.emplace(resources_, seed_); }
    TwoZones& two_zones() { return two_zones_ ? *two_zones_ : two_zones_.emplace(resources_); }

private:
    Resources resources_;
    std::uint64_t seed_;
    std::optional<Simulation> simulation_;
    std::optional<TwoZones> two_zones_;
};

Findings two_zone_findings(Subject& subject) {
    const Resources& resources = subject.resources();
    const TwoZoneRisks risks = subject.two_zones().in_every_hour(std::vector<double>(2));
    Findings findings = analytic_findings(risks.whole, resources.years);
    findings.by_month_and_hour = by_month_and_hour(resources, risks.whole);
    for (std::size_t zone = 0; zone < risks.zones.size(); ++zone)
        findings.zones.push_back({expected_indices(risks.zones.at(zone), resources.years_of(zone))});
    findings.links = risks.links;
    findings.step_note = subject.two_zones().step_note(risks);
    return findings;
}

struct Capacities {
    CapacityFigures figures;
    Texts notes;
};

class AdequacyModel : public MarketModel {
public:
    void check(const Scenario& scenario) const override { check_choices(scenario); }

    void evaluate(const Scenario& scenario, Result& result) override {
        const InParts parts = [&](const Sum& sum, Combiner& combiner) {
            return in_parts(scenario, result, sum, combiner);
        };
        const Resources& own = subject(scenario, false).resources();
        const Findings& findings =
            findings_.get(scenario.parameters(), [&] { return assess(scenario, parts); });
        write_findings(findings, own, scenario, result);
        if (result.wants<HourRow>() || result.wants<MonthHourRow>()) {
            write_hours(findings.by_month_and_hour.empty()
                            ? hours_.get(scenario.parameters(), [&] { return every_hour(scenario); })
                            : findings,
                        own, scenario, result);
        }
        add_notes(findings, own, scenario, result);
        if (!scenario[elcc_of] && !scenario[target_lole_h] && !scenario[target_lole_days]) return;
        const auto& [figures, notes] = capacities_.get(
            scenario.parameters(), [&] { return find_capacities(scenario, findings.years, parts); });
        for (const std::string& note : notes) result.note(note);
        result.set(figures, headline_prefix);
        const auto zone = valued_zone(scenario);
        result.add(CapacityRow{figures, zone ? own.zones[*zone].name.c_str() : unnamed_zone});
    }

    std::string evaluate_part(const Scenario& scenario, const std::string& question,
                              std::uint64_t part) override {
        return simulate_part(
            unpack<Question>(question), part, subject(scenario, false).resources(),
            [&](bool is_without) -> Simulation& { return subject(scenario, is_without).simulation(); });
    }

private:
    Subject& subject(const Scenario& scenario, bool is_without) {
        return *(is_without ? rest_ : own_).get(scenario.parameters(), [&] {
            return std::make_unique<Subject>(
                is_without ? scenario.without(valued_resource(scenario).value_or("")) : scenario);
        });
    }

    KeptFleet& own_fleet(const Scenario& scenario) {
        const Resources& own = subject(scenario, false).resources();
        KeptFleet& fleet = fleet_.get(scenario.parameters(), [] { return KeptFleet(); });
        if (fleet.risk && fleet.risk->reach_mw() == reach_of(own)) return fleet;
        fleet = {};
        fleet.risk = std::make_unique<FleetRisk>(fleet_risk(own, scenario));
        return fleet;
    }

    Findings assess(const Scenario& scenario, const InParts& parts) {
        const Resources& own = subject(scenario, false).resources();
        if (is_simulated(scenario))
            return simulated_findings(own, static_cast<std::uint64_t>(scenario[shared::samples]),
                                      scenario[precision], parts);
        if (has_zones(scenario)) return two_zone_findings(subject(scenario, false));
        auto& [risk, coarser, frequency] = own_fleet(scenario);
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

    /// On one node. A large fleet's safest hours add nothing to the indices, and are summed only when asked
    /// for.
    Findings every_hour(const Scenario& scenario) {
        const Resources& own = subject(scenario, false).resources();
        const HourlyRisks risks =
            own_fleet(scenario).risk->in_every_hour(own.years, 0, LargeFleet::Depth::for_every_hour);
        Findings findings = analytic_findings(risks, own.years);
        findings.by_month_and_hour = by_month_and_hour(own, risks);
        return findings;
    }

    Capacities find_capacities(const Scenario& scenario, std::uint64_t years, const InParts& parts) {
        std::optional<FleetRisk> smaller_fleet;
        const auto curve = [&](bool is_without, HeldIndex index) {
            const Measure measure{index, valued_zone(scenario)};
            Subject& own = subject(scenario, is_without);
            const Resources& of = own.resources();
            if (is_simulated(scenario)) return simulated_curve(of, is_without, measure, years, parts);
            if (has_zones(scenario)) return two_zone_curve(own.two_zones(), of, measure);
            const bool has_all_units = of.units.size() == subject(scenario, false).resources().units.size();
            return one_node_curve(
                has_all_units ? *own_fleet(scenario).risk : smaller_fleet.emplace(fleet_risk(of, scenario)),
                of, measure);
        };
        Texts notes;
        const auto explained = [&](const CapacityEstimate& estimate, const std::string& why_none) {
            if (estimate.lacks_losses) {
                notes.emplace_back(
                    "A capacity value or firm capacity is left empty, because too few simulated years lose "
                    "load at "
                    "that risk. Raise samples.");
            } else if (!estimate.mw) {
                notes.push_back(why_none);
            }
            return estimate;
        };
        const auto for_target = [&](const OptionalParameter& target, HeldIndex index) -> CapacityEstimate {
            const auto limit = scenario[target];
            if (!limit) return {};
            return explained(firm_capacity(curve(false, index), *limit),
                             target.name + " is as long as the whole load, so any capacity meets it.");
        };

        CapacityEstimate value;
        std::optional<double> share;
        if (const auto name = valued_resource(scenario)) {
            const double capacity_mw = scenario.rated_mw() - scenario.without(*name).rated_mw();
            value = explained(
                elcc(curve(false, scenario[elcc_index]), curve(true, scenario[elcc_index]), capacity_mw),
                "There is no capacity value where every hour is short without the resource. Set "
                "elcc_index: eens_mwh, or lower the load.");
            if (value.mw && capacity_mw > tie_tolerance_mw) share = *value.mw / capacity_mw;
            if (has_zones(scenario) && is_name_of_links(scenario.system(), *name) &&
                scenario.without(*name).links().size() == scenario.links().size())
                notes.emplace_back(
                    "elcc_of names both a line and something else, and values the latter. To value the line, "
                    "give it another name.");
            if (share > 2 && has_zones(scenario) && !valued_zone(scenario))
                notes.emplace_back(
                    "The capacity value is over twice the resource's size, because the further load is "
                    "spread over all "
                    "zones, also those that are far from short. Set elcc_zone for its value to one zone.");
        }
        const CapacityEstimate by_hours = for_target(target_lole_h, HeldIndex::lole_h);
        const CapacityEstimate by_days = for_target(target_lole_days, HeldIndex::lole_days);
        return {{.elcc_mw = value.mw,
                 .elcc_share = share,
                 .elcc_mw_se = value.error_mw,
                 .firm_mw = by_hours.mw,
                 .firm_mw_se = by_hours.error_mw,
                 .firm_days_mw = by_days.mw,
                 .firm_days_mw_se = by_days.error_mw},
                notes};
    }

    // `system` changes the capacity tables, `costly` the loads and the simulation, `moderate` only the
    // searches for a capacity, and `cheap` only the CVaR.
    Reused<KeptFleet> fleet_{Stage::system};
    Reused<std::unique_ptr<Subject>> own_{Stage::costly};
    Reused<Findings> findings_{Stage::costly};
    Reused<Findings> hours_{Stage::costly};
    Reused<std::unique_ptr<Subject>> rest_{Stage::moderate};
    Reused<Capacities> capacities_{Stage::moderate};
};

std::vector<Column> headlines() {
    std::vector<Column> late =
        joined({columns_of<SeverityFigures>(headline_prefix), columns_of<EffortFigures>(headline_prefix)});
    for (Column& column : late) {
        column.is_late = true;
        column.late_rank = 1;
    }
    return joined({columns_of<IndexFigures>(), columns_of<FurtherFigures>(headline_prefix),
                   columns_of<CapacityFigures>(headline_prefix), late});
}

}  // namespace
}  // namespace adequacy

ModelDefinition adequacy_model() {
    using namespace adequacy;
    using enum Feature;
    constexpr Stage costly = Stage::costly;
    constexpr Stage moderate = Stage::moderate;
    return using_large_fleet(define_model<AdequacyModel>(
        {.name = "adequacy",
         .help = "How often, how long and by how much capacity falls short of the load, on one node or in "
                 "linked zones.",
         .parameters = {shared::method, shared::samples.at(costly), precision.at(costly),
                        shared::seed.at(costly), load_uncertainty.at(costly), elcc_of.at(moderate),
                        elcc_zone.at(moderate), elcc_index.at(moderate), target_lole_h.at(moderate),
                        target_lole_days.at(moderate), shared::beta.at(Stage::cheap),
                        market::added_firm_mw.at(costly)},
         .headlines = headlines(),
         .leading = {"lole_h", "eens_mwh"},
         .tables = tables_of<IndexRow, CapacityRow, WeatherYearRow, QuantileRow, HourRow, ZoneRow, LinkRow,
                             EventRow, MonthHourRow>(),
         .followed_only_with = {{shared::beta.name, if_simulated},
                                {market::inflow_scale.name, if_simulated},
                                {market::link_scale.name, if_linked}}},
        {.read = {capacity, load_spread, weather_years, forced_outages, outage_rates, repair_times,
                  planned_outages, availability},
         .read_if = {{storage, if_simulated},
                     {inflow, if_simulated},
                     {storage_outages, if_simulated},
                     {links, if_linked},
                     {link_outages, if_linked}},
         .unaffected_by = {costs, fuel_prices, co2, must_run, owners, flexibility, scarcity_curve,
                           backstop_capacity, observed_prices, observed_generation}},
        {needs({shared::samples.name, shared::seed.name, precision.name, shared::beta.name}, shared::method,
               "monte_carlo"),
         needs({elcc_index.name}, elcc_of), needs({elcc_zone.name}, market::transmission, "links"),
         needs(
             {elcc_zone.name},
             [](const Circumstances& known) {
                 return known.is_set(elcc_of) || known.is_set(target_lole_h) ||
                        known.is_set(target_lole_days);
             },
             "it needs elcc_of, target_lole_h or target_lole_days")}));
}

}  // namespace meritsweep
