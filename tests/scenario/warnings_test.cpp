// What a job is warned of before it runs. All numbers are synthetic.
#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <filesystem>

#include "run/load_job.hpp"
#include "scenario/market_files.hpp"

using namespace meritsweep;
using namespace meritsweep::test;
using Catch::Contains;

namespace {

std::string warnings_of(const std::string& job) {
    Inputs inputs;
    return join(load_job({job}, inputs)->job.warnings, "\n");
}

/// For the shipped synthetic market, edited.
std::string warnings_with(const Edits& edits, const std::string& keys = "") {
    const MarketFiles files(edits);
    return warnings_of(
        files.write("job.yaml", "system: system.yaml\nmodels: [production_cost, adequacy, zonal]\n" + keys));
}

/// For three plain units of this size and cost, and a peak load of 1,000 MW.
std::string plain_warnings(double capacity_mw, double cost, const std::string& system_keys,
                           const std::string& job_keys = "") {
    const Scratch folder;
    folder.write("units.csv",
                 fmt::format("name,count,capacity_mw,cost_per_mwh,forced_outage_rate\ncoal,3,{},{},0.08\n",
                             capacity_mw, cost));
    folder.write("load.csv", "hour,load_mw\n1,700\n2,950\n3,1000\n");
    folder.write("wind.csv", "hour,wind\n1,0.3\n2,0.5\n3,0.2\n");
    folder.write("system.yaml", "units: units.csv\nload: {series: load.csv}\n" + system_keys);
    return warnings_of(
        folder.write("job.yaml", "system: system.yaml\nmodels: [oligopoly, adequacy]\n" + job_keys));
}

/// A town with a peak load of 600 MW. `series.csv` is for a test's own series or stores.
struct Town {
    std::string units =
        "lignite,lignite,350,20,0.06,1\nccgt,gas,250,55,0.04,0.4\ndiesel,oil,120,140,0.1,0.7\n";
    std::string system;
    std::string series;
    std::string model = "zonal";
    std::string job;

    std::string warnings() const {
        const Scratch folder;
        folder.write("units.csv",
                     "name,technology,capacity_mw,cost_per_mwh,forced_outage_rate,co2_t_per_mwh\n" + units);
        folder.write("load.csv", "hour,load_mw\n1,420\n2,510\n3,600\n");
        folder.write("series.csv", series);
        folder.write("pond.csv", "name,turbine_mw,pump_mw,energy_mwh\npond,20,0,80\n");
        folder.write("system.yaml", "units: units.csv\nload: {series: load.csv}\n" + system);
        return warnings_of(
            folder.write("job.yaml", fmt::format("system: system.yaml\nmodels: [{}]\n{}", model, job)));
    }
};

Town with_plant(const std::string& kind, double first_mw, double second_mw, double third_mw) {
    return {.system = fmt::format("renewables: {{{}: series.csv}}", kind),
            .series = fmt::format("hour,{}_mw\n1,{}\n2,{}\n3,{}\n", kind, first_mw, second_mw, third_mw)};
}

std::string said_of(Town town, const std::string& job, const std::string& model = "zonal") {
    town.job = job;
    town.model = model;
    return town.warnings();
}

TEST_CASE("a placeholder is no mistake, and hides none") {
    const std::string slack = "slack,slack,1e9,4000,0,0\n";
    const std::string in_gw = "lignite,lignite,0.45,20,0.06,0\nccgt,gas,0.25,55,0.04,0\n";
    CHECK(Town{.units = "ccgt,gas,700,55,0.04,0\nnorth,slack,999999,4000,0,0\n" + slack}.warnings().empty());
    CHECK(Town{.units = "panel,gas,0.005,55,0.04,0\n" + slack}.warnings().empty());
    CHECK(Town{.units = "dam,hydro,400,0.5,0.02,0\nimports,imports,1e9,70,0,0\n"}.warnings().empty());
    CHECK_THAT(Town{.units = in_gw + slack}.warnings(), Contains("capacities in GW"));
    CHECK_THAT(Town{.units = "ccgt,gas,700,0.055,0.04,0\n" + slack}.warnings(), Contains("costs per kWh"));
    CHECK_THAT(Town{.units = "a,gas,100000,55,0,0\nb,gas,350000,55,0,0\n"}.warnings(),
               Contains("capacities in kW"));
    CHECK_THAT(Town{.units = Town().units + "peaker,oil,100000,90,0.1,0\n"}.warnings(),
               Contains("peaker has 100,000 MW") && Contains("in kW?"));

    CHECK_THAT(said_of({.units = in_gw}, "sweep: {added_firm_mw: [0, 50]}"), Contains("capacities in GW"));
    CHECK(said_of({.units = in_gw}, "sweep: {added_firm_mw: [600, 700]}").empty());
    const auto beside_wind = [&](Town town) {
        town.units = in_gw;
        return town.warnings();
    };
    CHECK_THAT(beside_wind(with_plant("wind", 900, 40, 10)), Contains("capacities in GW"));
    CHECK(beside_wind(with_plant("wind", 900, 700, 650)).empty());
}

TEST_CASE("stores and series of a wrong size are named") {
    const auto of_store = [](const std::string& sizes) {
        return Town{.system = "storage: series.csv",
                    .series = "name,turbine_mw,pump_mw,energy_mwh\ncell," + sizes}
            .warnings();
    };
    CHECK_THAT(of_store("30000,30000,60000"), Contains("cell") && Contains("in kW?"));
    CHECK_THAT(of_store("0.03,0.03,0.06"), Contains("in GW?"));
    for (const char* sizes : {"30,30,60", "1,1,2", "1e9,30,60", "9999,30,60", "1e9,1e9,1e9", "1e5,1e5,1e6"}) {
        CAPTURE(sizes);
        CHECK(of_store(sizes).empty());
    }

    CHECK_THAT(with_plant("wind", 80, -999, 60).warnings(), Contains("-999 MW") && Contains("missing value"));
    CHECK(with_plant("wind", 80, -1.5, 60).warnings().empty());
    CHECK(with_plant("other", 80, -150, 60).warnings().empty());

    const auto of_share = [](double share) {
        return Town{.system = "availability: series.csv",
                    .series = fmt::format("hour,lignite,gas\n1,{0},{0}\n2,{0},{0}\n3,{0},{0}\n", share)}
            .warnings();
    };
    CHECK_THAT(of_share(0.08), Contains("the share that is out"));
    CHECK(of_share(0.92).empty());
}

TEST_CASE("a scale that is given as a percentage is named") {
    for (const std::string scale : {"load_scale", "capacity_scale", "capacity_scale.gas", "wind_scale"}) {
        const Town town = with_plant("wind", 80, 150, 60);
        CHECK_THAT(said_of(town, "sweep: {" + scale + ": [95, 105]}"),
                   Contains(scale + " is 105") && Contains("105% is 1.05"));
        CHECK(said_of(town, "sweep: {" + scale + ": [0.95, 3]}").empty());
    }
    CHECK(said_of({}, "set: {load_scale: 100, capacity_scale: 100}").empty());
}

TEST_CASE("a setting is idle if other settings, or zeros in the files, leave it nothing to change") {
    const auto idle = [](const std::string& name) { return Contains(name + " changes nothing"); };
    CHECK_THAT(said_of({}, "set: {retire: diesel, capacity_scale.oil: 2}"),
               idle("capacity_scale.oil") && Contains("retired"));
    CHECK(said_of({}, "set: {capacity_scale.oil: 2}\nsweep: {retire: [oil, gas]}").empty());
    CHECK_THAT(said_of({}, "set: {outage_scale: 0, outage_scale.gas: 2}"), idle("outage_scale.gas"));
    CHECK(said_of({}, "set: {outage_scale.gas: 2}\nsweep: {outage_scale: [0, 1]}").empty());

    CHECK_THAT(said_of({.system = "co2_price: 0"}, "set: {co2_scale: 2}"), idle("co2_scale"));
    CHECK_THAT(said_of({.system = "co2_price: 30"}, "set: {co2_scale: 2, co2_price: 0}"), idle("co2_scale"));
    CHECK(said_of({.system = "co2_price: 0"}, "set: {co2_scale: 2, co2_price: 30}").empty());

    Town pond{.system = "storage: pond.csv\ninflow: series.csv", .series = "hour,pond\n1,0\n2,0\n3,0\n"};
    CHECK_THAT(said_of(pond, "set: {inflow_scale: 2}"), idle("inflow_scale"));
    pond.series = "hour,pond\n1,0\n2,5\n3,0\n";
    CHECK(said_of(pond, "set: {inflow_scale: 2}").empty());

    const Town dawn = with_plant("solar", 0, 0, 70);
    CHECK_THAT(said_of(dawn, "set: {hours: 1-2, solar_scale: 2}"), idle("solar_scale"));
    CHECK(said_of(dawn, "set: {solar_scale: 2}\nsweep: {hours: [1-2, 2-3]}").empty());
    CHECK(said_of(dawn, "set: {hours: 1-2, solar_scale: 2}", "two_settlement").empty());
}

TEST_CASE("two_settlement's offers need wind, and its seed needs something to draw") {
    const auto said = [](const Town& town, const std::string& keys) {
        return said_of(town, "set: {days: 1, " + keys + "}", "two_settlement");
    };
    CHECK_THAT(said({}, "percentile: 20"), Contains("percentile changes nothing") && Contains("no wind"));
    CHECK_THAT(said({}, "strategy: cvar"), Contains("strategy changes nothing"));
    CHECK(said({}, "strategy: forecast, scenarios: 0").empty());

    const Town exact = with_plant("wind", 80, 150, 60);
    CHECK_THAT(said(exact, "percentile: 20"), Contains("every scenario is the forecast"));
    CHECK_THAT(said(exact, "seed: 7"), Contains("seed changes nothing"));
    CHECK(said(exact, "seed: 7, strategy: cvar").empty());

    Town uncertain = exact;
    uncertain.system += "\nnetwork: {actual: {wind: {file: series.csv, scale: 0.9}}}";
    CHECK(said(uncertain, "seed: 7, percentile: 20").empty());
}

TEST_CASE("a size that makes no sense is named with its likely mistake") {
    CHECK(plain_warnings(400, 30, "").empty());
    CHECK_THAT(plain_warnings(0.4, 30, ""), Contains("system.yaml") && Contains("capacities in GW"));
    CHECK_THAT(plain_warnings(4e5, 30, ""), Contains("capacities in kW"));
    CHECK_THAT(plain_warnings(400, 0.03, ""), Contains("costs per kWh"));
    CHECK_THAT(plain_warnings(400, 30, "backstop: {price: 10}"), Contains("backstop.price per kWh"));
    CHECK_THAT(plain_warnings(400, 30, "renewables: {wind: wind.csv}"), Contains("capacity factor"));
    CHECK_THAT(plain_warnings(400, 30, "renewables: {wind: {file: wind.csv, scale: 3e5}}"),
               Contains("Is it in kW?"));

    CHECK(warnings_with({}).empty());
    CHECK_THAT(warnings_with({{"system.yaml", "mttr_h: 40", "mttr_h: 40000"}}), Contains("Is it in minutes"));
    CHECK_THAT(warnings_with({{"storage.csv", "50,50,100", "5000,50,100"}}),
               Contains("Is energy_mwh in GWh"));
}

TEST_CASE("a scale that mends a size leaves no warning") {
    CHECK(plain_warnings(0.4, 30, "", "set: {capacity_scale: 1000}").empty());
    CHECK(plain_warnings(400, 30, "renewables: {wind: wind.csv}", "sweep: {wind_scale: [0, 100, 300]}")
              .empty());
    CHECK(plain_warnings(400, 30, "renewables: {wind: {file: wind.csv, scale: 300}}").empty());
}

TEST_CASE("a setting that can change nothing is named with its line and the reason") {
    const auto said = [](const std::string& keys) { return plain_warnings(400, 30, "", keys); };
    CHECK_THAT(said("sweep: {wind_scale: [1, 2, 3]}"),
               Contains("job.yaml:3") && Contains("wind_scale changes nothing") && Contains("no wind"));
    CHECK_THAT(said("set: {co2_price: 50}"), Contains("no unit with a co2_t_per_mwh"));
    CHECK_THAT(said("set: {seed: 5}"), Contains("it needs method: monte_carlo"));
    CHECK_THAT(said("set: {added_unit_mttr_h: 5}"), Contains("it needs added_unit_mw"));
    CHECK(said("set: {wind_scale: 1}").empty());
    CHECK(said("set: {seed: 5}\nsweep: {method: [exact, monte_carlo]}").empty());
    CHECK(said("set: {seed: 5}\nstudies: {a: {}, b: {set: {method: monte_carlo}}}").empty());
}

TEST_CASE("the shipped jobs get no such warning") {
    for (const auto& entry : std::filesystem::directory_iterator(source_path("jobs"))) {
        if (entry.path().extension() != ".yaml") continue;
        CAPTURE(entry.path());
        std::string warnings;
        try {
            warnings = warnings_of(entry.path());
        } catch (const InputError&) {
            if (data_path("europe")) throw;
        }
        CHECK_THAT(warnings, !Contains("?") && !Contains("changes nothing") && !Contains("jobs/"));
    }
}

}  // namespace
