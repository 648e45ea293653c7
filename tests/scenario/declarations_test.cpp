// Holds every model to what it declares. A new parameter or feature fails here until it has a trial.
#include <catch2/catch.hpp>

#include <fmt/format.h>
#include <set>

#include "core/names.hpp"
#include "models/catalogue.hpp"
#include "run/load_job.hpp"
#include "scenario/market_files.hpp"

using namespace meritsweep;
using namespace meritsweep::test;
using Catch::Contains;

namespace {

/// Another value for a parameter, and what it needs in order to matter.
struct ParameterTrial {
    Value value;
    Settings beside;
    Edits files;
    std::string member;
};

const Edit with_zone_prices{"system.yaml", "", "zone_prices: seen.csv\n"};
const Edit seen_in_south{"seen.csv", "", hourly_csv("South", [](int hour) { return 40.0 + hour; })};
const Edit scarcity{"system.yaml", "", "scarcity_curve: [{reserve_mw: 200, adder: 300}]\n"};

const Setting across_zones{"transmission", "links"};
const Settings simulated_across_zones{{"method", "monte_carlo"}, across_zones};

/// Whether market_power follows the parameter only on a network.
bool needs_network(const std::string& name) {
    return find_name({"added_zone", "link_scale", "transmission", "iteration_limit", "inflow_scale"}, name) ||
           name.starts_with("storage_") || name.starts_with("added_battery_");
}

const std::map<std::string, ParameterTrial>& parameter_trials() {
    const Setting simulated{"method", "monte_carlo"};
    const Setting by_cvar{"strategy", "cvar"};
    const Setting two{"scenarios", 2.0};
    const Setting battery{"added_battery_mw", 80.0};
    const Setting unit{"added_unit_mw", 90.0};
    const Edits hot_starts{
        {"system.yaml", "start_cost: 800", "start_cost: 800, hot_start_cost: 50, cold_after_h: 30"}};
    static const std::map<std::string, ParameterTrial> trials{
        {"load_scale", {1.05}},
        {"added_load_mw", {30.0}},
        {"added_zone", {"south", {{"added_firm_mw", 100.0}, {"firm_cost_per_mwh", 20.0}}}},
        {"wind_scale", {0.5}},
        {"solar_scale", {0.2}},
        {"temperature_shift", {10.0, {}, as_fitted()}},
        {"load_case",
         {"high",
          {},
          {{"system.yaml", "load: {series: load.csv}",
            "loads: {low: {series: load.csv}, high: {series: load.csv, scale: 1.05}}"}}}},
        {"hours", {"2030-01-08"}},
        {"capacity_scale", {1.1}},
        {"retire", {"Diesel+Coal 2"}},
        {"added_firm_mw", {100.0}},
        {"added_unit_mw", {100.0}},
        {"added_wind_mw", {100.0}},
        {"added_solar_mw", {100.0}},
        {"wind_capacity_mw", {400.0, {{"added_wind_mw", 100.0}}}},
        {"solar_capacity_mw", {400.0, {{"added_solar_mw", 100.0}}}},
        {"cost_scale", {1.5}},
        {"firm_cost_per_mwh", {20.0, {{"added_firm_mw", 100.0}}}},
        {"fuel_price", {3.0, {}, {}, ".gas"}},
        {"fuel_price_scale", {1.5}},
        {"co2_price", {80.0}},
        {"co2_scale", {2.0}},
        {"outage_scale", {2.0}},
        {"added_unit_outage_rate", {0.4, {unit, {"firm_cost_per_mwh", 20.0}}}},
        {"added_unit_mttr_h", {2.0, {unit, simulated, {"firm_cost_per_mwh", 20.0}}}},
        {"merge", {"Alder+Birch", {{"ownership", "owner"}}}},
        {"storage_scale", {2.0, {simulated}}},
        {"storage_energy_scale", {0.2, {simulated}}},
        {"added_battery_mw", {80.0, {simulated}}},
        {"added_battery_h", {0.5, {simulated, battery}}},
        {"added_battery_efficiency", {0.1, {simulated, battery, {"load_scale", 1.2}}}},
        {"inflow_scale", {2.0}},
        {"link_scale", {0.5}},
        {"scarcity_scale", {2.0, {}, {scarcity}}},
        {"transmission", {"none"}},
        {"firms", {2.0}},
        {"demand_slope", {-20.0}},
        {"forward_share", {0.5}},
        {"strategic_firms", {1.0}},
        {"reference_price", {40.0}},
        {"forward_capacity_share", {0.5}},
        {"forward_mw", {200.0, {{"ownership", "owner"}}, {}, ".alder"}},
        {"perceived_market", {"zone", {across_zones}}},
        {"pdfcr", {1.0}},
        {"beta", {0.25, {two}}},
        {"ownership", {"owner"}},
        {"equivalent_load", {"exact"}},
        {"windows", {"3-6"}},
        {"method", {"monte_carlo"}},
        {"samples", {400.0, {simulated}}},
        {"seed", {4.0, {simulated, by_cvar, two, {"beta", 0.5}}}},
        {"exact_work", {0.0, {{"hours", "1-12"}}, {{"system.yaml", "must_run_share: 0.8, ", ""}}}},
        {"joint_hours", {"7,12"}},
        {"strike_price", {60.0}},
        {"contract_mwh", {5.0, {{"strike_price", 60.0}}}},
        {"unit_split", {2.0}},
        {"load_uncertainty", {0.05}},
        {"elcc_of", {"Coal 1"}},
        {"elcc_zone", {"South", {simulated, {"transmission", "links"}, {"elcc_of", "Coal 1"}}}},
        {"precision", {0.5, {simulated, {"samples", 20000.0}}}},
        {"elcc_index", {"eens_mwh", {{"elcc_of", "Coal 1"}}}},
        {"target_lole_h", {0.01}},
        {"target_lole_days", {0.01}},
        {"elasticity", {2.0}},
        {"hhi", {0.1}},
        {"periods", {"daily_peak"}},
        {"capacity_step_mw", {35.0}},
        {"firm_cost_per_mw_year", {9e4, {{"added_firm_mw", 100.0}}}},
        {"wind_cost_per_mw_year", {9e4, {{"added_wind_mw", 100.0}}}},
        {"solar_cost_per_mw_year", {9e4, {{"added_solar_mw", 100.0}}}},
        {"bid_spread", {0.3}},
        {"adjustment", {"fitted", {}, {with_zone_prices, seen_in_south}}},
        {"adjustment_slope", {5.0}},
        {"adjustment_intercept", {5.0}},
        {"curtailment_cost", {20.0, {{"wind_scale", 9.0}}}},
        {"detail_zones", {"South"}},
        {"iteration_limit", {2.0}},
        {"strategy", {"forecast"}},
        {"percentile", {10.0, {two}}},
        {"start", {"2030-01-08"}},
        {"days", {2.0}},
        {"horizon_h", {30.0}},
        {"real_time_horizon_h", {4.0, {two}}},
        {"scenarios", {2.0}},
        {"price_samples", {2.0, {by_cvar, two, {"beta", 0.5}}}},
        {"offer_segments", {1.0, {by_cvar, two, {"beta", 0.0}, {"days", 2.0}, {"wind_scale", 3.0}}}},
        {"spinning_reserve", {0.15}},
        {"start_costs", {"by_downtime", {}, hot_starts}},
        {"mip_gap", {0.3}},
        {"max_nodes", {0.0, {{"mip_gap", 0.0}}}},
        {"interval_level", {0.5}}};
    return trials;
}

std::string outcome(BoundModel& bound, const std::string& model, const Settings& settings) {
    try {
        return everything_in(bound(quick(model, settings), all_tables(model)));
    } catch (const EvaluationError& error) {
        REQUIRE(settings.back().name == "iteration_limit");
        return error.what();
    }
}

/// Whether the model has to follow the parameter. Some stand in all models' tables, and then change nothing.
bool is_followed(const ModelDefinition& model, const ParameterSpec& spec) {
    if (!model.use.reads(Feature::capacity)) return true;
    if (spec.name == "transmission") return spec.unable.size() < 2;
    for (std::size_t i = 0; i < all_features().size(); ++i) {
        if (find_name(names_of(all_features()[i].parameters), spec.name))
            return model.use.reads(static_cast<Feature>(i));
    }
    return true;
}

/// An edit that changes one feature and nothing else, the key that names it, and the system to edit.
struct FeatureTrial {
    Feature feature;
    std::string key;
    Edits change;
    Edits files;
};

std::vector<FeatureTrial> feature_trials() {
    const auto in_system = [](const char* from, const char* to) { return Edits{{"system.yaml", from, to}}; };
    using enum Feature;
    return {
        {capacity, "units", {{"units.csv", "hills,200", "hills,230"}}},
        {load_spread, "sd_mw", {{"profile.csv", "1045,40", "1045,90"}}, as_profile()},
        {weather_years, "weather_years",
         in_system("", "weather_years: {cold: {load: load.csv, scale: 1.1}}\n")},
        {forecast_errors, "network.actual",
         in_system("wind-actual.csv", "{file: wind-actual.csv, scale: 0.5}")},
        {costs, "cost_per_mwh", in_system("vom_per_mwh: 2.5", "vom_per_mwh: 5")},
        {fuel_prices, "fuel_prices", {{"gas.csv", "4.2", "5"}}},
        {co2, "co2_t_per_mwh", in_system("co2_price: 25", "co2_price: 60")},
        {forced_outages, "forced_outage_rate", in_system("rate: 0.06", "rate: 0.1")},
        {outage_rates,
         "outage_rates",
         {{"system.yaml", "", "outage_rates: rates.csv\n"},
          {"rates.csv", "", hourly_csv("gas", [](int hour) { return 0.01 * hour; })}}},
        {repair_times, "mttr_h", in_system("mttr_h: 40", "mttr_h: 4"),
         in_system("availability: availability.csv", "")},
        {planned_outages, "planned_outages", {{"maintenance.csv", "", "Coal 1,,2030-01-07,2030-01-07\n"}}},
        {availability, "availability", {{"availability.csv", "Coal 2", "Coal 1"}}},
        {must_run, "must_run_mw", in_system("co2_t_per_mwh: 0.8", "co2_t_per_mwh: 0.8, must_run_mw: 30")},
        {commitment, "start_cost", in_system("start_cost: 800", "start_cost: 3000")},
        {owners, "owner", {{"units.csv", "gas,Birch", "gas,Alder"}}},
        {flexibility, "flexible", in_system("coal: {", "coal: {flexible: false, ")},
        {storage, "storage", {{"storage.csv", "50,50,100", "90,90,300"}}},
        {inflow, "inflow", in_system("inflow.csv", "{file: inflow.csv, scale: 2}")},
        {storage_outages,
         "storage.forced_outage_rate",
         {{"storage.csv", "technology", "technology,forced_outage_rate"},
          {"storage.csv", "battery", "battery,0.5"},
          {"storage.csv", "hydro", "hydro,0.5"}}},
        {links, "links", {{"links.csv", "300", "150"}}},
        {link_losses, "links.loss", {{"links.csv", "0.01", "0.2"}}},
        {link_outages,
         "links.forced_outage_rate",
         {{"links.csv", "loss", "loss,forced_outage_rate"},
          {"links.csv", "South,300,0.01", "South,300,0.01,0.5"},
          {"links.csv", "North,300,0.01", "North,300,0.01,"}}},
        {lines, "network.lines", {{"lines.csv", "240", "150"}}},
        {reserve,
         "network.reserve",
         {{"system.yaml", "", "  reserve: reserve.csv\n"},
          {"reserve.csv", "", hourly_csv("reserve_mw", [](int) { return 120.0; })}}},
        {scarcity_curve, "scarcity_curve", {scarcity}},
        {backstop_capacity, "backstop.capacity_mw",
         in_system("price: 3000", "price: 3000, capacity_mw: 500")},
        {observed_prices, "zone_prices", {with_zone_prices, seen_in_south}},
        {observed_generation,
         "observed_generation",
         {{"system.yaml", "", "observed_generation: made.csv\n"},
          {"made.csv", "", "zone,technology,energy_mwh\nSouth,gas,9000\n"}}}};
}

template <class Items>
void check_unique(const Items& items) {
    std::set<std::string> seen;
    for (const auto& item : items) {
        CAPTURE(item.name);
        CHECK(seen.insert(folded(item.name)).second);
    }
}

}  // namespace

TEST_CASE(
    "each parameter moves a result or is said to be left out, and a reused stage gives what a fresh one "
    "does") {
    const ModelDefinition& model = all_models()[GENERATE(range<std::size_t>(0, all_models().size()))];
    const std::string& name = model.spec.name;
    std::vector<ParameterSpec> specs = model.spec.parameters;
    for (const FeatureSpec& feature : all_features()) {
        for (const auto& spec : feature.parameters) {
            if (model.use.reads(Feature::capacity) &&
                std::ranges::count(specs, spec.name, &ParameterSpec::name) == 0)
                specs.push_back(spec);
        }
    }
    for (const ParameterSpec& spec : specs) {
        CAPTURE(name, spec.name);
        const ParameterTrial& trial = parameter_trials().at(spec.name);
        const Setting change{spec.name + trial.member, trial.value};
        const MarketFiles files(name == "load_fit" ? as_fitted() : trial.files);

        if (!is_followed(model, spec)) {
            if (spec.name != "transmission")
                CHECK_THAT(files.left_out(name, joined({quick(name, {}), {change}})), Contains(change.name));
            continue;
        }
        const System system = files.system();
        BoundModel used(name, system);
        BoundModel fresh(name, system);
        Settings beside = trial.beside;
        const bool has_zones = model.use.reads(Feature::links) || model.use.reads(Feature::lines);
        if (name == "adequacy" && find_name({"added_zone", "link_scale", "transmission"}, spec.name))
            beside = joined({beside, simulated_across_zones});
        if (name == "adequacy" && find_name({"beta", "inflow_scale"}, spec.name))
            beside = joined({beside, {{"method", "monte_carlo"}, {"load_scale", 1.2}}});
        if (name == "market_power" && needs_network(spec.name)) beside.push_back(across_zones);
        if (name == "market_power" && spec.name == "method") beside.push_back({"method", "derated"});
        const std::string before = outcome(used, name, beside);
        const std::string after = outcome(used, name, joined({beside, {change}}));
        CHECK((after != before) == (has_zones || spec.name != "added_zone"));
        CHECK(after == outcome(fresh, name, joined({beside, {change}})));
    }
}

TEST_CASE("a parameter that is given alone either moves a result or is warned of") {
    const Edits plain{
        {"units.csv", read_file(source_path("configs/one-market/units.csv")),
         "name,count,capacity_mw,cost_per_mwh,forced_outage_rate,owner\nCoal "
         "1,4,200,30,0.1,Alder\nCoal 2,4,100,50,0.1,Birch\nDiesel,2,50,90,0.1,Birch\n"},
        {"plain.csv", "", hourly_csv("load_mw", [](int hour) { return 700.0 + 9 * hour; })},
        {"system.yaml", read_file(source_path("configs/one-market/system.yaml")),
         "units: units.csv\nload: {series: {file: plain.csv, start: 2030-01-07, time_zone: UTC}}\n"}};
    const MarketFiles files(GENERATE(true, false) ? plain : Edits());
    const System system = files.system();
    for (const std::string name :
         {"oligopoly", "adequacy", "pool", "production_cost", "zonal", "market_power"}) {
        const std::string before = everything(name, system, {});
        for (const ParameterSpec& spec : model_named(name).spec.parameters) {
            const ParameterTrial& trial = parameter_trials().at(spec.name);
            const Setting change{spec.name + trial.member, trial.value};
            // Whether a limit on the work or the step matters shows only in the work.
            if (trial.value == spec.default_value || spec.name == "exact_work" ||
                spec.name == "capacity_step_mw")
                continue;
            CAPTURE(name, change.name, system.zones.size());
            const std::string job =
                fmt::format("system: system.yaml\nmodels: [{}]\ntables: [{}]\nset: {{{}: \"{}\"}}\n", name,
                            join(all_tables(name), ", "), change.name, to_text(change.value));
            try {
                Inputs inputs;
                const auto loaded = load_job({files.write("job.yaml", job)}, inputs);
                const bool is_warned =
                    join(loaded->job.warnings, "").find("changes nothing") != std::string::npos;
                const bool is_left_out =
                    join(loaded->job.studies[0].left_out, "").find(change.name) != std::string::npos;
                const bool moves = everything(name, system, {change}) != before;
                CHECK((moves ? !is_warned : is_warned || is_left_out));
            } catch (const InputError&) {
                // A refusal says as much.
            } catch (const EvaluationError&) {
                CHECK(change.name == "iteration_limit");
            }
        }
    }
}

TEST_CASE(
    "each feature of a system moves the models that read it, and no others, which name it if it matters") {
    const auto trials = feature_trials();
    REQUIRE(trials.size() == all_features().size());
    for (const FeatureTrial& trial : trials) {
        const MarketFiles changed(joined({trial.files, trial.change}));
        const System before = MarketFiles(trial.files).system();
        const System after = changed.system();
        for (const std::string& name : market_models) {
            CAPTURE(name, trial.key);
            const FeatureUse& use = model_named(name).use;
            const Feature whole =
                all_features()[static_cast<std::size_t>(trial.feature)].detail_of.value_or(trial.feature);
            Settings settings;
            for (const Condition* condition : {use.condition(whole), use.condition(trial.feature)}) {
                if (condition != nullptr && !condition->parameter.empty())
                    settings.push_back({condition->parameter, condition->values().front()});
            }
            // The stores rule out the exact method across zones, and matter only once they run dry.
            if (name == "adequacy" && whole == Feature::links) settings = simulated_across_zones;
            if (name == "adequacy" && whole == Feature::inflow) settings.push_back({"load_scale", 1.2});
            CHECK((everything(name, before, settings) != everything(name, after, settings)) ==
                  use.reads(trial.feature));
            const auto named = split(changed.left_out(name, quick(name, settings)) + ",", ' ');
            const bool is_named =
                use.leaves_out(trial.feature) && (whole == trial.feature || use.reads(whole));
            CHECK(std::ranges::count(named, trial.key + ",") == (is_named ? 1 : 0));
        }
    }
}

TEST_CASE("a feature that a setting would bring in is named with that setting") {
    const MarketFiles files;
    CHECK_THAT(files.left_out("adequacy", {{"seed", 1.0}}), Contains("storage (set method: monte_carlo)"));
    CHECK_THAT(files.left_out("pool", {{"merge", "Alder+Birch"}}), Contains("merge (set ownership: owner)"));
    CHECK_THAT(files.left_out("zonal", {{"transmission", "none"}}),
               Contains("links (set transmission: links)"));
}

TEST_CASE("the outages of links are named only where the links count") {
    const MarketFiles files({{"links.csv", "loss", "forced_outage_rate"}});
    CHECK_THAT(files.left_out("zonal", {{"transmission", "links"}}), Contains("links.forced_outage_rate"));
    CHECK_THAT(files.left_out("zonal", {{"transmission", "none"}}), !Contains("links.forced_outage_rate"));
}

TEST_CASE("names are unique, and a parameter that models share has one meaning") {
    std::vector<Column> headlines;
    std::vector<TableSpec> tables;
    std::map<std::string, ParameterSpec> parameters;
    for (const ModelDefinition& model : all_models()) {
        CAPTURE(model.spec.name);
        check_unique(model.spec.parameters);
        headlines = joined({headlines, model.spec.headlines});
        tables = joined({tables, model.spec.tables});
        for (const TableSpec& table : model.spec.tables) check_unique(table.columns);
        for (const auto& leading : model.spec.leading)
            CHECK(find_name(names_of(model.spec.headlines), leading));
        for (const ParameterSpec& spec : model.spec.parameters) {
            CAPTURE(spec.name);
            const ParameterSpec& first = parameters.emplace(spec.name, spec).first->second;
            CHECK((first.kind == spec.kind && first.unit == spec.unit && first.label == spec.label));
        }
    }
    for (const auto& [name, spec] : parameters) headlines.push_back({name});
    check_unique(headlines);
    check_unique(tables);
}
