#include <fmt/format.h>

#include <algorithm>
#include <catch2/catch.hpp>
#include <cmath>
#include <csignal>
#include <filesystem>
#include <numeric>
#include <thread>

#include "models/two_settlement/scenarios.hpp"
#include "models/two_settlement/spec.hpp"
#include "support/evaluate.hpp"
#include "support/program.hpp"

using namespace meritsweep;
using namespace meritsweep::test;
using Catch::Contains;

namespace {

const System& three_bus() {
    static const System system = load_system(source_path("configs/three-bus/system.yaml"));
    return system;
}

/// One bus with a flat load of 100 MW and a wind forecast of 40, for two days. `wind_mw` are the scenarios.
System flat_system(const Scratch& folder, const std::string& units, const std::vector<double>& wind_mw,
                   double last_load_mw = 100) {
    std::string hours = "hour,load_mw,wind_mw\n";
    std::string wind = "scenario,hour,wind_mw\n";
    std::string load = "scenario,hour,load_mw\n";
    for (int hour = 1; hour <= 48; ++hour) {
        hours += fmt::format("{},100,40\n", hour);
        for (std::size_t s = 0; s < wind_mw.size(); ++s) {
            wind += fmt::format("{},{},{}\n", s + 1, hour, wind_mw[s]);
            load += fmt::format("{},{},{}\n", s + 1, hour,
                                hour == 48 && s + 1 == wind_mw.size() ? last_load_mw : 100);
        }
    }
    folder.write("hours.csv", hours);
    folder.write("wind.csv", wind);
    folder.write("load.csv", load);
    folder.write("units.csv",
                 "name,capacity_mw,min_output_mw,cost_per_mwh,min_up_h,start_cost,initial_h\n" + units);
    return load_system(folder.write("system.yaml", R"(
units: {file: units.csv, defaults: {forced_outage_rate: 0}}
load: {series: hours.csv}
renewables: {wind: hours.csv}
network: {scenarios: {wind: wind.csv, load: load.csv}})"));
}

double total(const std::vector<double>& values) {
    return std::accumulate(values.begin(), values.end(), 0.0);
}

}  // namespace

TEST_CASE("wind buys back its shortfall from a fast unit, while a cheaper slow one stays off") {
    const Scratch folder;
    const System system =
        flat_system(folder, "base,70,10,20,8,0,9\nslow,50,10,30,8,500,-9\nfast,50,5,60,1,100,-9\n", {10, 70});
    const Result result = BoundModel("two_settlement", system)(
        {{"scenarios", 2.0}, {"beta", 0.5}}, {"real_time_schedule", "wind_profit", "real_time"});
    CHECK(test::headline(result, "day_ahead_cost") == Approx(48 * 60 * 20));
    CHECK(total(numbers(result, "real_time_schedule", "on", {{"unit", "slow"}})) == 0);
    CHECK(total(numbers(result, "real_time_schedule", "output_mw", {{"unit", "fast"}})) == Approx(48 * 20));
    // The fast unit's start is paid for on the first day only.
    CHECK_THAT(numbers(result, "real_time", "cost", {{"scenario", 1.0}}),
               Catch::Approx(std::vector<double>{24 * 2600 + 100, 24 * 2600}));
    const double calm = 48 * (20 * 40 - 60 * 30);
    const double windy = 48 * (20 * 40 + 20 * 30);
    CHECK(test::headline(result, "wind_profit_mean") == Approx((calm + windy) / 2));
    CHECK(test::headline(result, "wind_profit_sd") == Approx((windy - calm) / std::sqrt(2.0)));
    CHECK(test::headline(result, "wind_profit_cvar") == Approx(calm));
}

TEST_CASE("a minimum up time carries into the next day") {
    const Scratch folder;
    const System system = flat_system(folder, "base,200,0,20,1,0,9\ndear,50,10,90,40,0,10\n", {40});
    const Result result = BoundModel("two_settlement", system)({{"scenarios", 1.0}}, {"day_ahead_schedule"});
    CHECK(total(numbers(result, "day_ahead_schedule", "on", {{"unit", "dear"}})) == 30);
}

TEST_CASE("output that no load takes is surplus, at the price of shed load") {
    const Scratch folder;
    const System system = flat_system(folder, "base,200,50,20,99,0,9\n", {40, 40}, 30);
    BoundModel model("two_settlement", system);
    const Result result = model({{"scenarios", 2.0}}, {"real_time", "real_time_price", "real_time_schedule"});
    // In the second scenario's last hour the unit's minimum is 20 MW above the load.
    const double usual_day = 24 * 60 * 20;
    CHECK(numbers(result, "real_time", "surplus_mwh") == std::vector<double>{0, 0, 0, 20});
    CHECK(numbers(result, "real_time", "cost").back() == Approx(usual_day - 10 * 20 + 20 * 10'000));
    CHECK(numbers(result, "real_time_price", "price").back() == -10'000);
    CHECK(total(numbers(result, "real_time_schedule", "surplus_mw", {{"unit", "base"}})) == Approx(20));
    CHECK(test::headline(result, "real_time_surplus_mwh") == Approx(10));
    CHECK_THAT(join(result.notes(), " "), Contains("surplus"));
    CHECK_THAT(join(model({{"scenarios", 1.0}}).notes(), " "), !Contains("surplus"));
}

TEST_CASE("a start whose minimum up time outlasts the horizon can leave surplus on the next day") {
    const Scratch folder;
    std::string load = "hour,load_mw\n";
    for (int hour = 1; hour <= 48; ++hour)
        load += fmt::format("{},{}\n", hour, hour <= 22 ? 50 : hour <= 26 ? 150 : 10);
    folder.write("load.csv", load);
    folder.write("units.csv",
                 "name,capacity_mw,cost_per_mwh,forced_outage_rate,min_output_mw,min_up_h,initial_h\n"
                 "base,100,10,0,0,1,10\npeak,100,50,0,20,8,-10\n");
    const System system =
        load_system(folder.write("system.yaml", "units: units.csv\nload: {series: load.csv}"));
    const auto surplus_mwh = [&](double horizon_h) {
        const Result result = BoundModel("two_settlement", system)(
            {{"strategy", "forecast"}, {"scenarios", 0.0}, {"mip_gap", 0.0}, {"horizon_h", horizon_h}},
            {"day_ahead"});
        return numbers(result, "day_ahead", "surplus_mwh");
    };
    // Started in hour 23, it makes 20 MW for a load of 10 in hours 27 to 30. Seeing those, it starts in
    // hour 19.
    CHECK(surplus_mwh(26) == std::vector<double>{0, 40});
    CHECK(surplus_mwh(48) == std::vector<double>{0, 0});
}

TEST_CASE("the mean price weighs an hour by all its load, served or shed") {
    const Scratch folder;
    folder.write("units.csv", "name,capacity_mw,cost_per_mwh,forced_outage_rate\ngas,100,20,0\n");
    folder.write("load.csv", "hour,load_mw\n1,50\n2,150\n3,200\n");
    folder.write("outages.csv", "unit,first_hour,last_hour\ngas,3,3\n");
    const System system = load_system(folder.write(
        "system.yaml", "units: units.csv\nload: {series: load.csv}\nplanned_outages: outages.csv"));
    const Result result =
        BoundModel("two_settlement", system)({{"strategy", "forecast"}, {"scenarios", 0.0}, {"days", 1.0}});
    CHECK(test::headline(result, "day_ahead_mean_price") == Approx((50 * 20 + 350 * 10'000) / 400.0));
}

TEST_CASE("a reserve that cannot be held names the day, the hour, the units and the MW") {
    const Scratch folder;
    folder.write(
        "units.csv",
        "name,capacity_mw,min_output_mw,cost_per_mwh,forced_outage_rate\ncoal,100,70,20,0\ngas,18,0,50,0\n");
    folder.write("load.csv", "hour,load_mw\n1,80\n2,100\n3,80\n");
    const System system =
        load_system(folder.write("system.yaml", "units: units.csv\nload: {series: load.csv}"));
    CHECK_THROWS_WITH(
        BoundModel("two_settlement", system)(
            {{"strategy", "forecast"}, {"scenarios", 0.0}, {"days", 1.0}, {"spinning_reserve", 0.5}}),
        Contains("day-ahead market of day 1") &&
            Contains("In hour 2, the units are 2 MW short of the spinning reserve of 50 MW") &&
            Contains("coal 30 MW, gas 18 MW"));
}

TEST_CASE("ties in the dispatch and in the price follow the manual's rules") {
    const Scratch folder;
    folder.write("units.csv",
                 "name,capacity_mw,min_output_mw,must_run_mw,cost_per_mwh,forced_outage_rate\n"
                 "hydro,10,,,0,0\nsmall,50,,,30,0\nlarge,170,20,20,30,0\npeaker,100,,,90,0\n");
    folder.write("load.csv", "hour,load_mw\n1,40\n2,65\n3,170\n4,270\n5,20\n");
    folder.write("wind.csv", "hour,ridge,shore\n1,30,10\n2,30,10\n3,30,10\n4,30,10\n5,30,10\n");
    const System system = load_system(folder.write(
        "system.yaml", "units: units.csv\nload: {series: load.csv}\nrenewables: {wind: wind.csv}"));
    const Result result =
        BoundModel("two_settlement", system)({{"strategy", "forecast"}, {"scenarios", 0.0}, {"days", 1.0}},
                                             {"day_ahead_schedule", "day_ahead_price"});
    using Values = std::vector<double>;
    const auto outputs_mw = [&](double hour) {
        return numbers(result, "day_ahead_schedule", "output_mw", {{"hour", hour}});
    };
    CHECK_THAT(outputs_mw(1), Catch::Approx(Values{0, 0, 20, 0, 15, 5}));
    CHECK_THAT(outputs_mw(2), Catch::Approx(Values{5, 0, 20, 0, 30, 10}));
    CHECK_THAT(outputs_mw(3), Catch::Approx(Values{10, 25, 95, 0, 30, 10}));
    // In hour 4 any price from 30 to 90 clears the market, and in hour 5 any from -10,000 to 0.
    CHECK(numbers(result, "day_ahead_price", "price") == Values{0, 0, 30, 30, 0});
}

TEST_CASE("placeholders share by their true range with an equal offer, down to a need of some watts") {
    const double size = GENERATE(1.0, 1e-3);
    const double need_mw = size * GENERATE(0.01, 30.0);
    CAPTURE(size, need_mw);
    const Scratch folder;
    // A minimum up time and a second bus keep the offers apart in the program.
    folder.write("units.csv",
                 fmt::format("name,bus,capacity_mw,must_run_mw,cost_per_mwh,forced_outage_rate,min_up_h\n"
                             "mill,east,{},{},35,0,3\nnear,east,2.5e8,0,35,0,1\nfar,west,1e9,0,35,0,1\n",
                             90 * size, 40 * size));
    folder.write("buses.csv", "name\nwest\neast\n");
    folder.write("lines.csv",
                 fmt::format("name,from,to,capacity_mw,reactance\ntie,west,east,{},0.1\n", 80 * size));
    folder.write("load.csv", fmt::format("hour,west,east\n1,{},{}\n", 15 * size, 25 * size + need_mw));
    const System system = load_system(folder.write(
        "system.yaml",
        "units: units.csv\nload: {series: load.csv}\nnetwork: {buses: buses.csv, lines: lines.csv}"));
    const Result result = BoundModel("two_settlement", system)(
        {{"strategy", "forecast"}, {"scenarios", 1.0}, {"days", 1.0}}, {"day_ahead_schedule"});
    const auto output_mw = [&](const char* unit) {
        return total(numbers(result, "day_ahead_schedule", "output_mw", {{"unit", unit}}));
    };
    const double share = need_mw / (1.25e9 + 50 * size);
    CHECK(output_mw("mill") == Approx(40 * size + share * 50 * size).epsilon(0).margin(1e-7));
    CHECK(output_mw("near") == Approx(share * 2.5e8).epsilon(0).margin(1e-7));
    CHECK(output_mw("far") == Approx(share * 1e9).epsilon(0).margin(1e-7));
}

TEST_CASE("units of some kW share what a line keeps an equal placeholder from serving") {
    const Scratch folder;
    folder.write("units.csv",
                 "name,bus,capacity_mw,cost_per_mwh,forced_outage_rate,min_up_h\n"
                 "grid,west,1e9,35,0,1\nsmall,east,0.002,35,0,1\nlarge,east,0.006,35,0,3\n");
    folder.write("buses.csv", "name\nwest\neast\n");
    folder.write("lines.csv", "name,from,to,capacity_mw,reactance\ntie,west,east,0.003,0.1\n");
    folder.write("load.csv", "hour,west,east\n1,0.001,0.007\n2,0.001,0.002\n");
    const System system = load_system(folder.write(
        "system.yaml",
        "units: units.csv\nload: {series: load.csv}\nnetwork: {buses: buses.csv, lines: lines.csv}"));
    const Result result = BoundModel("two_settlement", system)(
        {{"strategy", "forecast"}, {"scenarios", 1.0}, {"days", 1.0}}, {"day_ahead_schedule"});
    const auto outputs_mw = [&](double hour) {
        return numbers(result, "day_ahead_schedule", "output_mw", {{"hour", hour}});
    };
    CHECK_THAT(outputs_mw(1), Catch::Approx(std::vector{0.004, 0.001, 0.003}));
    CHECK_THAT(outputs_mw(2), Catch::Approx(std::vector{0.003, 0.0, 0.0}).margin(1e-9));
}

TEST_CASE("parameters that do not suit the system are refused") {
    BoundModel model("two_settlement", three_bus());
    CHECK_THROWS_WITH(model({{"start", "2020-07-17"}}), Contains("a day's number from 1 to 14"));
    CHECK_THROWS_WITH(model({{"start", "14"}}), Contains("days is 2, but the data hold only 1 day"));
    CHECK_THROWS_WITH(model({{"scenarios", 0.0}}), Contains("Set strategy to forecast"));

    const Scratch folder;
    const System system = flat_system(folder, "base,200,0,20,1,0,9\n", {40, 40});
    CHECK_THROWS_WITH(BoundModel("two_settlement", system)({}),
                      Contains("scenarios is 10, but the system's files hold 2"));
}

TEST_CASE("a scenario takes every site's errors from the same run of hours") {
    const System& system = three_bus();
    const auto draw = [&](double seed) {
        const ModelDefinition& model = model_named("two_settlement");
        const Parameters parameters(model.spec.parameters, {{"seed", seed}, {"scenarios", 14.0}});
        const Scenario scenario(system, parameters, model.use);
        return two_settlement::scenarios_of(scenario, two_settlement::chosen_period(scenario));
    };
    const auto scenarios = draw(1);
    std::vector<std::size_t> sources;
    for (const auto& scenario : scenarios) {
        for (std::size_t day = 0; day < 14; ++day) {
            bool matches = true;
            for (std::size_t t = 0; t < 50; ++t) {
                const std::size_t source = (24 * day + t) % 336;
                matches = matches &&
                          scenario.load_mw[0][t] ==
                              system.loads[0].mean_mw[t] + system.zones[0].load_uncertainty.error_mw[source];
                for (std::size_t i = 0; i < 2; ++i) {
                    const auto& plant = system.plants[i];
                    matches =
                        matches && scenario.plant_mw[i][t] ==
                                       std::clamp(plant.forecast_mw[t] + plant.uncertainty.error_mw[source],
                                                  0.0, plant.capacity_mw);
                }
            }
            if (matches) sources.push_back(day);
        }
    }
    std::ranges::sort(sources);
    CHECK(sources == std::vector<std::size_t>{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13});
    CHECK(draw(2)[0].load_mw != scenarios[0].load_mw);
}

TEST_CASE("the three-bus example is congested, and gives the same bits whatever ran before") {
    const std::vector<std::string> tables{"settlement", "wind_offer",     "real_time_price",
                                          "real_time",  "day_ahead_flow", "wind_scenario"};
    const auto settings = [](const char* strategy, double beta) {
        return std::vector<Setting>{{"strategy", strategy}, {"beta", beta},         {"days", 1.0},
                                    {"scenarios", 4.0},     {"price_samples", 4.0}, {"percentile", 25.0}};
    };
    BoundModel used("two_settlement", three_bus());
    const Result quartile = used(settings("percentile", 0.5), tables);
    used(settings("cvar", 0.25));
    const Result after = used(settings("cvar", 0.75), tables);
    const Result fresh = BoundModel("two_settlement", three_bus())(settings("cvar", 0.75), tables);
    for (const auto& table : tables) CHECK(after.table(table)->json() == fresh.table(table)->json());

    CHECK(std::ranges::max(numbers(fresh, "day_ahead_flow", "flow_mw", {{"line", "north-city"}})) ==
          Approx(330));
    const double rent = total(numbers(fresh, "real_time", "congestion_rent"));
    CHECK(rent > 1000);
    CHECK(total(numbers(fresh, "real_time", "load_payment")) ==
          Approx(4 * number(fresh, "settlement", "payment_mean", {{"technology", "total"}}) + rent));

    const std::vector<Setting> noon{{"farm", "ridge"}, {"hour", 12.0}};
    auto wind_mw = numbers(quartile, "wind_scenario", "available_mw", noon);
    std::ranges::sort(wind_mw);
    CHECK(number(quartile, "wind_offer", "offered_mw", noon) ==
          Approx(0.25 * wind_mw[0] + 0.75 * wind_mw[1]));
    CHECK(number(fresh, "wind_offer", "offered_mw", noon) <= wind_mw.back());
}

TEST_CASE("no parameter is lost on markets that were run before") {
    const std::vector<std::string> tables{"day_ahead", "real_time", "wind_offer", "wind_profit"};
    const auto run = [&](BoundModel& model, const Setting& change) {
        std::vector<Setting> settings{{"strategy", "cvar"}, {"hours", "17-19"}, {"days", 1.0},
                                      {"horizon_h", 24.0},  {"scenarios", 3.0}, {"price_samples", 3.0}};
        std::erase_if(settings, [&](const Setting& usual) { return usual.name == change.name; });
        settings.push_back(change);
        const Result result = model(settings, tables);
        std::string text;
        for (const auto& table : tables) text += result.table(table)->json();
        return text;
    };
    BoundModel used("two_settlement", three_bus());
    for (const Setting& change : std::vector<Setting>{{"strategy", "percentile"},
                                                      {"beta", 0.25},
                                                      {"seed", 2.0},
                                                      {"scenarios", 2.0},
                                                      {"price_samples", 4.0},
                                                      {"offer_segments", 2.0},
                                                      {"horizon_h", 25.0},
                                                      {"real_time_horizon_h", 1.0},
                                                      {"spinning_reserve", 0.3},
                                                      {"load_scale", 1.1},
                                                      {"wind_scale", 0.5},
                                                      {"cost_scale.coal", 2.0},
                                                      {"capacity_scale", 0.9}}) {
        CAPTURE(change.name);
        run(used, {"strategy", "cvar"});
        BoundModel fresh("two_settlement", three_bus());
        CHECK(run(used, change) == run(fresh, change));
    }
}

TEST_CASE("a user's load scenarios move with load_case") {
    const Scratch folder;
    folder.write("units.csv", "name,capacity_mw,cost_per_mwh,forced_outage_rate\ngas,300,20,0\n");
    folder.write("load.csv", "hour,load_mw\n1,100\n");
    folder.write("scenarios.csv", "scenario,hour,load_mw\ncold,1,110\n");
    const System system = load_system(folder.write("system.yaml", R"(
units: units.csv
loads: {now: {series: load.csv}, later: {series: load.csv, scale: 2}}
network: {scenarios: {load: scenarios.csv}})"));
    BoundModel model("two_settlement", system);
    const auto real_time_cost = [&](const char* load_case) {
        return headline(model({{"load_case", load_case}, {"days", 1.0}, {"scenarios", 1.0}}),
                        "real_time_cost");
    };
    CHECK(real_time_cost("now") == Approx(110 * 20));
    CHECK(real_time_cost("later") == Approx(210 * 20));
}

TEST_CASE("the cost follows cost_scale, the size of the system and the reserve") {
    BoundModel model("two_settlement", three_bus());
    const auto cost = [&](std::vector<Setting> settings) {
        settings.insert(settings.end(), {{"strategy", "forecast"},
                                         {"scenarios", 0.0},
                                         {"mip_gap", 0.0},
                                         {"days", 1.0},
                                         {"horizon_h", 24.0}});
        return test::headline(model(settings), "day_ahead_cost").value_or(0);
    };
    const auto sized = [](double scale) {
        return std::vector<Setting>{{"capacity_scale", scale}, {"load_scale", scale}, {"wind_scale", scale}};
    };
    CHECK(cost({{"cost_scale", 2.0}}) == Approx(2 * cost({})));
    CHECK(cost(sized(0.5)) == Approx(2 * cost(sized(0.25))));
    CHECK(cost({{"spinning_reserve", 0.2}}) > cost({}) + 100);
}

// The first unit's start limit is its minimum plus its ramp, but for rounding. As a factor, that difference
// makes Clp prove 349.56. The optimum is from HiGHS, on a separate formulation.
TEST_CASE("a limit that is off by rounding gives no false optimum, at any scale of the costs") {
    const Scratch folder;
    folder.write(
        "units.csv",
        "name,capacity_mw,min_output_mw,cost_per_mwh,no_load_cost_per_h,ramp_mw_per_h,start_limit_mw,"
        "stop_limit_mw,min_up_h,min_down_h,initial_h,initial_mw,start_cost\n"
        "base,800,400.1,0.04,1,250,650.0999999999999,650.0999999999999,3,3,3,400.1,60\n"
        "flat,100,95,0.03,0.5,40,135,135,2,2,2,95,8\n"
        "first,10,9,0.001,0,200,,,1,1,1,9,0.5\n"
        "second,5,4.5,0.001,0.2,200,,,1,1,1,4.5,0.25\n"
        "third,10,5,0.02,0,200,,,1,1,1,5,0.5\n");
    folder.write("load.csv", "load_mw\n615\n570\n565\n585\n695\n785\n865\n910\n885\n830\n765\n695\n");
    const System system = load_system(folder.write("system.yaml", R"(
units: {file: units.csv, defaults: {forced_outage_rate: 0}}
load: {series: load.csv}
backstop: {price: 1000000})"));
    BoundModel model("two_settlement", system);
    for (const double scale : {0.001, 1.0, 100.0, 300.0, 2000.0}) {
        const Result result = model({{"strategy", "forecast"},
                                     {"scenarios", 0.0},
                                     {"days", 1.0},
                                     {"mip_gap", 0.0},
                                     {"cost_scale", scale}},
                                    {"day_ahead"});
        CAPTURE(scale);
        for (const char* column : {"cost", "lower_bound"})
            CHECK(number(result, "day_ahead", column) / scale == Approx(349.52).epsilon(1e-9));
    }
}

TEST_CASE("a stop signal ends a solve that has no end in sight") {
    const Scratch folder;
    const std::string job =
        folder.write("job.yaml", fmt::format(R"(
system: "{}"
models: [two_settlement]
set: {{strategy: forecast, scenarios: 0, horizon_h: 168, wind_scale: 0.5, mip_gap: 0, max_nodes: 1e9}})",
                                             source_path("configs/three-bus/system.yaml")));
    Process run(meritsweep_command({"run", job, "--out", folder.path("out")}));
    for (int tries = 0; tries < 600 && !std::filesystem::exists(folder.path("out/results.db")); ++tries) {
        std::this_thread::sleep_for(std::chrono::milliseconds(50));
    }
    std::this_thread::sleep_for(std::chrono::seconds(1));
    kill(run.id(), SIGINT);
    const Finished finished = run.wait();
    CHECK(finished.exit_code == 75);
    CHECK_THAT(finished.out + finished.err, !Contains("Cbc") && !Contains("Clp"));
}

TEST_CASE("RTS-GMLC's day-ahead market of 2020-07-17 has the reference cost") {
    if (!data_path("rts-gmlc")) return;
    const System system = load_system(source_path("configs/rts-gmlc/wind-study.yaml"));
    BoundModel model("two_settlement", system);
    const auto run = [&](const char* start, double gap, double nodes) {
        return model({{"start", start},
                      {"days", 1.0},
                      {"horizon_h", 24.0},
                      {"strategy", "forecast"},
                      {"scenarios", 0.0},
                      {"mip_gap", gap},
                      {"max_nodes", nodes}},
                     {"day_ahead", "day_ahead_price"});
    };
    const CsvRow reference = read_csv(source_path("tests/validation/two_settlement/optima.csv")).front();
    const double optimum = std::stod(reference.at("optimum"));
    const Result result = run("2020-07-17", 0.001, 200);
    CHECK(number(result, "day_ahead", "cost") >= optimum - 0.01);
    CHECK(number(result, "day_ahead", "cost") <= optimum * 1.001);
    CHECK(number(result, "day_ahead", "gap") <= 0.001);
    CHECK(number(result, "day_ahead", "lower_bound") ==
          Approx(std::stod(reference.at("relaxation"))).margin(0.01).epsilon(0));
    const auto [lowest, highest] =
        std::ranges::minmax(numbers(result, "day_ahead_price", "price", {{"time", "2020-07-17 16:00"}}));
    CHECK(lowest == highest);

    const Result cut_short = run("2020-04-03", 0, 0);
    CHECK(number(cut_short, "day_ahead", "gap") > 1e-4);
    CHECK_THAT(join(cut_short.notes(), " "), Contains("stopped at max_nodes"));
    CHECK_THROWS_WITH(run("2021-01-01", 0, 0), Contains("a date from 2020-01-01 to 2020-12-31"));
}
