#include <fmt/format.h>

#include <algorithm>
#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include "core/text.hpp"
#include "support/evaluate.hpp"
#include "support/program.hpp"

using namespace meritsweep;
using namespace meritsweep::test;

namespace {

using Json = nlohmann::json;

std::string pglib_unit_row(const std::string& name, const Json& unit) {
    REQUIRE(unit.at("ramp_up_limit") == unit.at("ramp_down_limit"));
    const bool is_on = unit.at("unit_on_t0") == 1;
    std::string row =
        fmt::format("{},{},{}", name, unit.at("must_run") == 1 ? unit.at("power_output_minimum").dump() : "",
                    is_on ? unit.at("time_up_t0").get<int>() : -unit.at("time_down_t0").get<int>());
    for (const char* key : {"power_output_maximum", "ramp_up_limit", "ramp_startup_limit",
                            "ramp_shutdown_limit", "time_up_minimum", "time_down_minimum", "power_output_t0"})
        row += "," + unit.at(key).dump();
    const Json& starts = unit.at("startup");
    const auto if_cheaper = [&](std::size_t i, const char* key) {
        return i + 1 < starts.size() ? starts[i].at(key).dump() : "";
    };
    return fmt::format("{},{},{},{},{},{}\n", row, starts.back().at("cost").dump(),
                       starts.back().at("lag").dump(), if_cheaper(0, "cost"), if_cheaper(1, "cost"),
                       if_cheaper(1, "lag"));
}

/// A case of pglib-uc as a user's own system. Renewable output that must be taken comes off the load.
System pglib_system(const Scratch& folder, const Json& source) {
    std::string units =
        "name,must_run_mw,initial_h,capacity_mw,ramp_mw_per_h,start_limit_mw,stop_limit_mw,min_up_h,min_down_"
        "h,"
        "initial_mw,start_cost,cold_after_h,hot_start_cost,warm_start_cost,warm_after_h\n";
    std::string curves = "unit,output_mw,cost_per_h\n";
    for (const auto& unit : source.at("thermal_generators").items()) {
        units += pglib_unit_row(unit.key(), unit.value());
        for (const Json& point : unit.value().at("piecewise_production"))
            curves += fmt::format("{},{},{}\n", unit.key(), point.at("mw").dump(), point.at("cost").dump());
    }
    std::string hours = "hour,load_mw,wind_mw,reserve_mw\n";
    for (std::size_t t = 0; t < source.at("demand").size(); ++t) {
        double least_mw = 0;
        double most_mw = 0;
        for (const Json& plant : source.at("renewable_generators")) {
            least_mw += plant.at("power_output_minimum")[t].get<double>();
            most_mw += plant.at("power_output_maximum")[t].get<double>();
        }
        hours += fmt::format("{},{},{},{}\n", t + 1, source.at("demand")[t].get<double>() - least_mw,
                             std::max(most_mw - least_mw, 0.0), source.at("reserves")[t].dump());
    }
    folder.write("units.csv", units);
    folder.write("curves.csv", curves);
    folder.write("hours.csv", hours);
    return load_system(folder.write("system.yaml", R"(
units: {file: units.csv, defaults: {cost_per_mwh: 0, forced_outage_rate: 0}}
load: {series: hours.csv}
renewables: {wind: hours.csv}
network: {cost_curves: curves.csv, reserve: hours.csv})"));
}

Result first_day(const std::string& path, const std::vector<Setting>& more = {}) {
    const Scratch folder;
    const System system = pglib_system(folder, Json::parse(read_file(path)));
    std::vector<Setting> settings{{"strategy", "forecast"},
                                  {"scenarios", 0.0},
                                  {"days", 1.0},
                                  {"horizon_h", 24.0},
                                  {"start_costs", "by_downtime"}};
    settings.insert(settings.end(), more.begin(), more.end());
    return BoundModel("two_settlement", system)(settings, {"day_ahead"});
}

}  // namespace

TEST_CASE("pglib-uc's case of 2020-07-06 has its known optimum, proven") {
    const auto path = data_path("pglib-uc/rts_gmlc/2020-07-06.json");
    if (!path) return;
    const Scratch folder;
    const System system = pglib_system(folder, Json::parse(read_file(*path)));
    const Result result = BoundModel("two_settlement", system)({{"strategy", "forecast"},
                                                                {"scenarios", 0.0},
                                                                {"days", 1.0},
                                                                {"horizon_h", 48.0},
                                                                {"start_costs", "by_downtime"},
                                                                {"mip_gap", 0.0},
                                                                {"max_nodes", 100'000.0}},
                                                               {"day_ahead"});
    const CsvRow reference = read_csv(source_path("tests/validation/two_settlement/optima.csv")).at(1);
    const auto optimum = Approx(std::stod(reference.at("optimum"))).margin(0.01).epsilon(0);
    CHECK(number(result, "day_ahead", "objective") == optimum);
    CHECK(number(result, "day_ahead", "lower_bound") == optimum);
}

TEST_CASE("a windy day of pglib-uc ends within the default gap, on both sides of its optimum") {
    const auto path = data_path("pglib-uc/rts_gmlc/2020-02-09.json");
    if (!path) return;
    const Result result = first_day(*path);
    const CsvRow reference = read_csv(source_path("tests/validation/two_settlement/optima.csv")).at(2);
    const double optimum = std::stod(reference.at("optimum"));
    CHECK(number(result, "day_ahead", "objective") >= optimum - 0.01);
    CHECK(number(result, "day_ahead", "lower_bound") <= optimum + 0.01);
    CHECK(number(result, "day_ahead", "gap") <= 0.001);
    CHECK_THAT(join(result.notes(), " "), !Catch::Contains("max_nodes"));
}

TEST_CASE("a day that is left with a gap above 1% gives a warning") {
    const auto path = data_path("pglib-uc/rts_gmlc/2020-01-27.json");
    if (!path) return;
    const Result result = first_day(*path, {{"max_nodes", 0.0}});
    CHECK(number(result, "day_ahead", "gap") > 0.01);
    CHECK_THAT(join(result.notes(), " "), Catch::Contains("Warning") && Catch::Contains("Raise max_nodes"));
}
