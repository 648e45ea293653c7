#include <catch2/catch.hpp>

#include "support/evaluate.hpp"
#include "support/paths.hpp"
#include "support/reliability.hpp"

using namespace meritsweep;
using namespace meritsweep::test;
using Catch::Contains;

namespace {

/// Synthetic. A load up to 50 MW is lost with probability 0.02, up to 100 MW with 0.1, up to 150 MW with
/// 0.28.
struct Files : Scratch {
    Files() {
        write("units.csv",
              "name,capacity_mw,cost_per_mwh,forced_outage_rate\nbig,100,10,0.1\nsmall,50,20,0.2\n");
        write("mild.csv", "hour,load_mw\n1,40\n2,90\n");
        write("cold.csv", "hour,load_mw\n1,90\n2,140\n");
        write("long.csv", "hour,load_mw\n1,90\n2,140\n3,140\n");
        write("wind.csv", "hour,wind_mw\n1,45\n2,45\n");
    }

    System system(const std::string& more) const {
        return load_system(write("system.yaml", "units: units.csv\nload: {series: mild.csv}\n" + more));
    }

    System with_stores(const std::string& rows) const {
        write("storage.csv", "name,turbine_mw,pump_mw,energy_mwh,efficiency,initial_mwh\n" + rows);
        return system("storage: storage.csv\n");
    }
};

double lole_h(const System& system, const std::vector<Setting>& settings = {}) {
    return figure(BoundModel("adequacy", system)(settings), "lole_h");
}

}  // namespace

TEST_CASE("weather years are weighted, and may differ in length") {
    const System system = Files().system(
        "weather_years:\n  2018: {weight: 2}\n  2019: {load: cold.csv, wind: wind.csv}\n  2020: {load: "
        "long.csv}\n");
    BoundModel model("adequacy", system);
    const Result exact = model({}, {"adequacy_weather_years", "adequacy_hourly"});
    const auto by_year = numbers(exact, "adequacy_weather_years", "lole_h");
    CHECK_THAT(by_year, Catch::Approx(std::vector{0.12, 0.12, 0.66}));
    CHECK(figure(exact, "lole_h") == Approx(0.5 * 0.12 + 0.25 * 0.12 + 0.25 * 0.66));
    CHECK(number(exact, "adequacy_hourly", "lolp", {{"hour", 3.0}}) == Approx(0.25 * 0.28));
    CHECK(lole_h(system, {{"wind_scale", 0.0}}) == Approx(0.5 * 0.12 + 0.25 * 0.38 + 0.25 * 0.66));

    const Result drawn = model({{"method", "monte_carlo"}}, {"adequacy_weather_years"});
    CHECK(std::abs(figure(drawn, "lole_h") - figure(exact, "lole_h")) <
          4 * figure(drawn, "adequacy_lole_h_se"));
    CHECK(std::abs(figure(drawn, "adequacy_lolf") - figure(exact, "adequacy_lolf")) <
          4 * figure(drawn, "adequacy_lolf_se"));
    const std::vector<Setting> last{{"weather_year", "2020"}};
    CHECK(std::abs(number(drawn, "adequacy_weather_years", "lole_h", last) - 0.66) <
          4 * number(drawn, "adequacy_weather_years", "lole_h_se", last));
}

TEST_CASE("weather years can be the columns of one file for each series") {
    const Files files;
    files.write("loads.csv", "hour,2018,2019\n1,40,90\n2,90,140\n");
    files.write("winds.csv", "hour,2019,2018\n1,45,0\n2,45,0\n");
    CHECK(lole_h(files.system("weather_years: {load: loads.csv}\n")) == Approx((0.12 + 0.38) / 2));
    CHECK(lole_h(files.system("weather_years: {load: loads.csv, scale: 0.5}\n")) ==
          Approx((0.04 + 0.12) / 2));
    CHECK(lole_h(files.system("weather_years: {load: loads.csv, wind: winds.csv}\n")) == Approx(0.12));
    CHECK(lole_h(files.system("weather_years: {wind: winds.csv}\n")) == Approx((0.12 + 0.02) / 2));
    CHECK_THROWS_WITH(files.system("weather_years:\n  load: loads.csv\n  wind: wind.csv\n"),
                      Contains("system.yaml:5") && Contains("2018, 2019"));
}

TEST_CASE("another year's wind is laid over the system's load, but not over a year's own") {
    const Files files;
    files.write("mild.csv", "time_utc,load_mw\n2022-01-01T00:00Z,40\n2022-01-01T01:00Z,90\n");
    files.write("wind.csv", "time_utc,wind_mw\n2018-01-01T00:00Z,0\n2018-01-01T01:00Z,45\n");
    CHECK(lole_h(files.system("weather_years:\n  2018: {wind: wind.csv}\n")) == Approx(0.04));
    CHECK_THROWS_WITH(files.system("weather_years:\n  2018: {load: mild.csv, wind: wind.csv}\n"),
                      Contains("2018-01-01"));
}

TEST_CASE("bad weather years are refused with their line") {
    const Files files;
    CHECK_THROWS_WITH(files.system("weather_years:\n  a: {laod: cold.csv}\n"),
                      Contains("system.yaml:4") && Contains("Did you mean load?"));
    CHECK_THROWS_WITH(files.system("weather_years:\n  a: {weight: 0}\n"),
                      Contains("system.yaml:4") && Contains("weight"));
    CHECK_THROWS_WITH(files.system("weather_years: {}\n"), Contains("system.yaml:3"));
    CHECK_THROWS_WITH(files.system("weather_years:\n  a: {load: long.csv, wind: wind.csv}\n"),
                      Contains("wind has 2 hours, but the load has 3"));
    CHECK_THROWS_WITH(files.system("renewables: {wind: wind.csv}\nweather_years:\n  a: {load: long.csv}\n"),
                      Contains("system.yaml:5") && Contains("its own wind"));
}

TEST_CASE("stores are read, and bad ones refused with their line") {
    const Files files;
    const System system = files.with_stores("battery,20,10,50,0.8,25\nlake,30,,900,0,\n");
    REQUIRE(system.storage.size() == 2);
    CHECK(system.storage[0].initial_mwh == 25);
    CHECK(system.storage[1].pump_mw == 0);
    CHECK_THROWS_WITH(files.with_stores("a,20,10,50,0.8,51\n"),
                      Contains("storage.csv:2") && Contains("at most 50"));
    CHECK_THROWS_WITH(files.with_stores("a,20,10,50,85,0\n"), Contains("storage.csv:2") && Contains("0.85"));
    CHECK_THROWS_WITH(files.with_stores("a,20,10,50,0,0\n"),
                      Contains("storage.csv:2") && Contains("efficiency"));
    CHECK_THROWS_WITH(files.with_stores("a,-20,10,50,1,0\n"),
                      Contains("storage.csv:2") && Contains("turbine_mw"));
    CHECK_THROWS_WITH(files.with_stores("a,1,1,1,1,1\na,1,1,1,1,1\n"),
                      Contains("storage.csv:3") && Contains("line 2"));
}

TEST_CASE("a unit whose outage rate, MTTF and MTTR are all 0 is always available") {
    const Files files;
    files.write("units.csv",
                "name,capacity_mw,cost_per_mwh,forced_outage_rate,mttf_h,mttr_h\nsure,90,10,0,0,0\n");
    const System system = files.system("");
    for (const std::string method : {"exact", "edgeworth", "monte_carlo"}) {
        CHECK(lole_h(system, {{"method", method}, {"samples", 100.0}}) == 0);
        CHECK(lole_h(system, {{"method", method}, {"samples", 100.0}, {"load_scale", 1.01}}) == 1);
    }
}
