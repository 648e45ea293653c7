// What a job is warned of before it runs. All numbers are synthetic.
#include <fmt/core.h>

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
