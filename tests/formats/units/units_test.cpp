#include <catch2/catch.hpp>
#include <map>

#include "formats/read_system.hpp"
#include "support/evaluate.hpp"
#include "support/paths.hpp"
#include "tabular/yaml/parse.hpp"

namespace meritsweep {
namespace {

using Files = std::map<std::string, std::string>;

struct Read {
    System system;
    std::vector<std::string> warnings;
};

/// A system of four hours. `keys` start on line 2 of its file.
Read read(const std::string& units, const std::string& keys = "units: units.csv", Files files = {}) {
    const test::Scratch scratch;
    files.emplace("units.csv", units);
    files.emplace("load.csv", "hour,load_mw\n1,10\n2,20\n3,30\n4,40\n");
    for (const auto& [name, content] : files) scratch.write(name, content);
    const auto path = scratch.write("system.yaml", "load: {series: load.csv}\n" + keys + "\n");
    Inputs inputs;
    System system = read_system(parse_yaml(inputs.read(path, {}), path), inputs);
    return {std::move(system), inputs.warnings()};
}

std::string refusal(const std::string& units, const std::string& keys = "units: units.csv",
                    Files files = {}) {
    try {
        read(units, keys, std::move(files));
    } catch (const InputError& error) {
        return error.what();
    }
    return "accepted";
}

const std::string outage_header = "name,capacity_mw,cost_per_mwh,forced_outage_rate,mttf_h,mttr_h\n";
const std::string two_rows =
    "name,count,capacity_mw,cost_per_mwh,forced_outage_rate\nA,2,400,5,0.1\nB,1,50,9,0.2\n";
const std::string burner =
    "name,capacity_mw,fuel,heat_rate,vom_per_mwh,forced_outage_rate\nA,100,gas,8,3,0\n";

using Catch::Contains;

TEST_CASE("each way to give outages fixes a rate and a repair time") {
    const auto [system, warnings] = read(outage_header +
                                         "rate,1,1,0.1,,\ntimes,1,1,,450,50\nrepair,1,1,0.1,,50\n"
                                         "failure,1,1,0.1,450,\nall,1,1,0.1,450,50\nzeros,1,1,0,0,0\n");
    const std::vector<std::pair<double, double>> expected{{0.1, 0},  {0.1, 50}, {0.1, 50},
                                                          {0.1, 50}, {0.1, 50}, {0, 0}};
    REQUIRE(system.units.size() == expected.size());
    for (std::size_t i = 0; i < expected.size(); ++i) {
        CAPTURE(system.units[i].name);
        CHECK(system.units[i].outage_rate == Approx(expected[i].first));
        CHECK(system.units[i].mttr_h == Approx(expected[i].second));
    }
    CHECK(warnings.empty());
    CHECK(system.units[0].state_correlation(1) == 0);
    CHECK(system.units[1].state_correlation(3) == Approx(std::exp(-3 * (1.0 / 450 + 1.0 / 50))));
}

TEST_CASE("a rate that disagrees with MTTF and MTTR is used, with a warning") {
    const auto [system, warnings] = read(outage_header + "113_CT_1,55,20,0.031,500,51\n");
    CHECK(system.units[0].outage_rate == 0.031);
    REQUIRE(warnings.size() == 1);
    CHECK_THAT(warnings[0], Contains("units.csv:2") && Contains("113_CT_1") &&
                                Contains("forced_outage_rate and mttr_h are used"));
}

TEST_CASE("a bad table of units is refused with its line") {
    const std::string header = "name,capacity_mw,cost_per_mwh,forced_outage_rate,count,must_run_mw\n";
    const std::vector<std::pair<std::string, std::string>> cases{
        {header, "units.csv:1: there are no"},
        {header + ",1,1,0,1,0\n", "units.csv:2: name is empty"},
        {header + "A,1,1,0,1,0\nA,1,1,0,1,0\n", "units.csv:3: the name A is already on line 2"},
        {header + "A,,1,0,1,0\n", "units.csv:2: capacity_mw is empty"},
        {header + "A,-5,1,0,1,0\n", "units.csv:2: capacity_mw is -5"},
        {header + "A,1,,0,1,0\n", "units.csv:2: A has no cost"},
        {header + "A,1,1,8,1,0\n", "Did you mean 0.08?"},
        {header + "A,1,1,,1,0\n", "units.csv:2: A has no outage rate"},
        {header + "A,1,1,0,2.5,0\n", "units.csv:2: count is 2.5, but it must be a whole number"},
        {header + "A,1,1,0,1e12,0\n", "limit of 100,000 units"},
        {header + "A,1,1,0,0,0\n", "every count is 0"},
        {header + "A,10,1,0,1,11\n", "units.csv:2: must_run_mw is 11"},
        {outage_header + "A,1,1,,900,\n", "units.csv:2: A has no outage rate"},
        {outage_header + "A,1,1,,0,50\n", "units.csv:2: mttf_h is 0"},
        {"name,cost_per_mwh,forced_outage_rate\nA,1,0\n", "capacity_mw"},
        {"name,capacity_mw,forced_outage_rate\nA,1,0\n", "cost_per_mwh"},
        {burner, "units.csv:2: A burns gas"}};
    for (const auto& [units, message] : cases) CHECK_THAT(refusal(units), Contains(message));
}

TEST_CASE("listed states replace the outage rate of every copy") {
    const std::string keys = "units: units.csv\nunit_states: states.csv";
    const auto states = [](const std::string& rows) {
        return Files{{"states.csv", "unit,capacity_mw,probability\n" + rows}};
    };
    const System system = read(two_rows, keys, states("A,200,0.1\nA,400,0.75\nA,0,0.05\nA,200,0.1\n")).system;
    for (const std::size_t copy : {0U, 1U}) {
        CHECK(system.units[copy].outage_rate == Approx(0.05));
        CHECK(system.units[copy].expected_capacity_mw() == Approx(340));
        CHECK(system.units[copy].states().size() == 3);
    }
    CHECK(system.units[2].outage_rate == 0.2);

    CHECK_THAT(refusal(two_rows, keys, states("B,50,1\nA,400,0.8\nA,0,0.1\n")),
               Contains("states.csv:3: the state probabilities of A add up to 0.9"));
    CHECK_THAT(refusal(two_rows, keys, states("A,401,1\n")), Contains("states.csv:2: capacity_mw is 401"));
    CHECK_THAT(refusal(two_rows, keys, states("Z9,1,1\n")), Contains("states.csv:2: there is no unit"));
}

TEST_CASE("planned outages are merged, and cut the hours into periods") {
    const std::string keys = "units: units.csv\nplanned_outages: plan.csv";
    const auto plan = [](const std::string& rows) {
        return Files{{"plan.csv", "unit,copy,first_hour,last_hour\n" + rows}};
    };
    const System system = read(two_rows, keys, plan("A,2,3,3\nA,,2,2\n")).system;
    CHECK(system.units[0].planned_outages == std::vector<HourRange>{{1, 2}});
    CHECK(system.units[1].planned_outages == std::vector<HourRange>{{1, 3}});
    CHECK(system.units[1].is_planned_out(2));
    CHECK_FALSE(system.units[1].is_planned_out(3));
    CHECK(maintenance_periods(system.units, {1, 4}) == std::vector<HourRange>{{1, 2}, {2, 3}, {3, 4}});

    CHECK_THAT(refusal(two_rows, keys, plan("A,,2,5\n")), Contains("plan.csv:2: last_hour is 5"));
    CHECK_THAT(refusal(two_rows, keys, plan("A,,3,2\n")), Contains("plan.csv:2: the outage ends before"));
    CHECK_THAT(refusal(two_rows, keys, plan("A,3,1,2\n")), Contains("plan.csv:2: copy is 3"));
    CHECK_THAT(refusal(two_rows, keys, {{"plan.csv", "unit,first_day,last_day\nA,2022-01-01,2022-01-02\n"}}),
               Contains("plan.csv:2: the outage has dates"));
}

TEST_CASE("a unit with a fuel follows its price through the hours") {
    const Files gas{{"gas.csv", "hour,gas\n1,2\n2,2\n3,4\n4,4\n"}};
    for (const std::string prices : {"gas.csv", "{file: gas.csv}", "{gas: gas.csv, oil: 9}"}) {
        const Unit unit = read(burner, "units: units.csv\nfuel_prices: " + prices, gas).system.units[0];
        CHECK(unit.cost_at(1) == 19);
        CHECK(unit.cost_at(2) == 35);
    }
    CHECK(read(burner, "units: units.csv\nfuel_prices: {gas: 3}").system.units[0].cost_at(3) == 27);
    CHECK_THAT(refusal(burner, "units: units.csv\nfuel_prices: {gass: 3}"),
               Contains("units.csv:2") && Contains("Did you mean gass?"));
    CHECK_THAT(
        refusal(burner, "units: units.csv\nfuel_prices: gas.csv", {{"gas.csv", "hour,gas\n1,2\n2,2\n"}}),
        Contains("gas.csv") && Contains("has 2 hours, but the load has 4"));
}

TEST_CASE("daily fuel prices and dated outages follow the load's clock") {
    Files files{{"load.csv",
                 "time,load_mw\n2022-03-01T22:00-06:00,1\n2022-03-01T23:00-06:00,1\n"
                 "2022-03-02T00:00-06:00,1\n2022-03-02T01:00-06:00,1\n"},
                {"gas.csv", "date,gas\n2022-02-28,1\n2022-03-01,2\n2022-03-02,4\n"},
                {"plan.csv", "unit,first_day,last_day\nA,2022-03-02,2022-03-02\n"}};
    const std::string keys = "units: units.csv\nfuel_prices: gas.csv\nplanned_outages: plan.csv";
    const System system = read(burner, keys, files).system;
    CHECK(*system.fuels[0].price == std::vector<double>{2, 2, 4, 4});
    CHECK(system.units[0].planned_outages == std::vector<HourRange>{{2, 4}});

    files["gas.csv"] = "date,gas\n2022-02-27,1\n2022-02-28,1\n2022-03-01,2\n";
    CHECK_THAT(refusal(burner, keys, files), Catch::Matches(R"(.*(system\.yaml:3|gas\.csv:\d).*)"));
    files["plan.csv"] = "unit,first_day,last_day\nA,2022-03-02,2022-03-03\n";
    CHECK_THAT(refusal(burner, keys, files),
               Contains("plan.csv:2") && Contains("from 2022-03-01 to 2022-03-02"));
}

TEST_CASE("observed prices may have gaps, but not another length than the load") {
    const std::string keys = "units: units.csv\nobserved_price: seen.csv";
    const auto seen =
        read(two_rows, keys, {{"seen.csv", "hour,price\n1,5\n2,\n3,-7\n4,9\n"}}).system.observed_price;
    CHECK(std::isnan(seen.at(1)));
    CHECK(seen.at(2) == -7);
    CHECK_THAT(refusal(two_rows, keys, {{"seen.csv", "hour,price\n1,5\n2,6\n3,7\n4,8\n5,9\n"}}),
               Contains("seen.csv") && Contains("has 5 hours, but the load has 4"));
}

TEST_CASE("a published table is read through columns, technologies and defaults") {
    const std::string table =
        "plant,id,kind,summer,rate,mttf_h,mttr_h\nOak,1,gas,100,7,,\nOak,2,gas,200,,450,50\nElm,1,atom,900,,,"
        "\n";
    const std::string keys =
        "fuel_prices: {gas: 2}\nunits:\n  file: units.csv\n  defaults: {forced_outage_rate: 0.03}\n"
        "  technologies: {gas: {fuel: gas, heat_rate: 10}, atom: {cost_per_mwh: 9, must_run_share: 0.5}}\n"
        "  columns: {name: [plant, id], technology: kind, heat_rate: rate, capacity_mw: ";
    const auto units = read(table, keys + "summer}").system.units;
    REQUIRE(units.size() == 3);
    CHECK(units[1].name == "Oak 2");
    CHECK(units[0].cost_at(0) == 14);
    CHECK(units[1].cost_at(0) == 20);
    CHECK(units[2].cost_at(0) == 9);
    CHECK(units[0].outage_rate == 0.03);
    CHECK(units[1].outage_rate == 0.1);
    CHECK(units[2].must_run_mw == 450);
    CHECK_THAT(refusal(table, keys + "sumer}"),
               Contains("system.yaml:7") && Contains("Did you mean summer?"));
}

TEST_CASE("a scarcity curve is sorted, and must rise as reserves fall") {
    const std::string keys = "units: units.csv\nscarcity_curve:\n- {reserve_mw: 10, adder: 500}\n- ";
    const auto curve = read(two_rows, keys + "{reserve_mw: 30, adder: 50}").system.scarcity_curve;
    REQUIRE(curve.size() == 2);
    CHECK(curve[0].reserve_mw == 30);
    CHECK_THAT(refusal(two_rows, keys + "{reserve_mw: 5, adder: 50}"),
               Contains("system.yaml:5: adder is 50"));
    CHECK_THAT(refusal(two_rows, keys + "{reserve_mw: 10, adder: 600}"), Contains("has two steps"));
}

TEST_CASE("scales apply to all units and to one technology") {
    const System system = read(
                              "name,capacity_mw,cost_per_mwh,forced_outage_rate,technology\n"
                              "A,100,10,0.1,gas\nB,100,10,0.4,coal\n")
                              .system;
    const auto scaled = [&](const std::vector<Setting>& settings) {
        const ModelDefinition& model = test::model_named("production_cost");
        const Parameters parameters(model.spec.parameters, settings);
        const Scenario scenario(system, parameters, model.use);
        scenario.check();
        return scenario.units();
    };
    const auto units = scaled({{"cost_scale", 2.0}, {"cost_scale.gas", 1.5}, {"outage_scale.gas", 5.0}});
    CHECK(units[0].cost_at(0) == 30);
    CHECK(units[1].cost_at(0) == 20);
    CHECK(units[0].outage_rate == 0.5);
    CHECK_THROWS_WITH(scaled({{"outage_scale", 3.0}}), Contains("of B") && Contains("2.5"));
    CHECK_THROWS_WITH(scaled({{"cost_scale.gsa", 2.0}}), Contains("no such technology") && Contains("gas"));
}

}  // namespace
}  // namespace meritsweep
