#include <fmt/format.h>

#include <algorithm>
#include <catch2/catch.hpp>
#include <map>

#include "formats/read_system.hpp"
#include "scenario/bus_view.hpp"
#include "support/evaluate.hpp"
#include "support/paths.hpp"
#include "tabular/yaml/parse.hpp"

using namespace meritsweep;
using namespace meritsweep::test;
using Catch::Contains;

namespace {

using Files = std::map<std::string, std::string>;

struct Read {
    System system;
    std::vector<std::string> warnings;
};

Read read(const Files& files) {
    const Scratch folder;
    for (const auto& [name, content] : files) folder.write(name, content);
    Inputs inputs;
    System system = read_system(parse_yaml(files.at("system.yaml"), folder.path("system.yaml")), inputs);
    return {std::move(system), inputs.warnings()};
}

Files changed(Files files, const std::string& name, const std::string& from, const std::string& to) {
    std::string& content = files.at(name);
    REQUIRE(content.find(from) != std::string::npos);
    content.replace(content.find(from), from.size(), to);
    return files;
}

Files own_network() {
    return {{"system.yaml", R"(units: {file: units.csv, defaults: {forced_outage_rate: 0}}
load: {series: load.csv, scale: 2}
renewables: {wind: wind.csv}
network:
  buses: buses.csv
  lines: lines.csv
  plants: plants.csv
  cost_curves: curves.csv
  actual: {load: actual.csv}
  scenarios: {wind: scenarios.csv}
)"},
            {"units.csv",
             "name,bus,count,capacity_mw,cost_per_mwh,min_output_mw,min_up_h,start_cost,hot_start_cost,cold_"
             "after_h,initial_h,initial_mw\n"
             "coal,a,1,100,20,40,7.5,900,300,12,3,60\nturbine,c,2,30,70,,,,,,,\n"},
            {"curves.csv", "unit,output_mw,cost_per_h\ncoal,40,1000\ncoal,70,1540\ncoal,100,2200\n"},
            {"buses.csv", "name,zone,load_share\na,west,1\nb,west,3\nc,east,5\n"},
            {"lines.csv", "name,from,to,reactance,capacity_mw\nab,a,b,0.1,50\nbc,b,c,0.2,\n"},
            {"plants.csv", "name,bus,capacity_mw\nridge,b,25\n"},
            {"load.csv", "hour,west,east\n1,40,10\n2,50,20\n"},
            {"actual.csv", "hour,east,west\n1,11,40\n2,17,50\n"},
            {"wind.csv", "hour,ridge,c\n1,5,1\n2,6,2\n"},
            {"scenarios.csv", "scenario,hour,ridge\nlow,2,4\nlow,1,3\nhigh,1,8\nhigh,2,9\n"}};
}

/// A day of a made-up system in the layout of RTS-GMLC.
Files small_rts() {
    std::string hourly = "Year,Month,Day,Period,1,H\n";
    std::string half_hourly = "Year,Month,Day,Period,1\n";
    for (int period = 1; period <= 48; ++period) {
        if (period <= 24) hourly += fmt::format("2020,3,1,{},50,7\n", period);
        half_hourly += fmt::format("2020,3,1,{},{}\n", period, period % 2 == 0 ? 50 : 54);
    }
    return {
        {"system.yaml", "rts_gmlc: {path: ., without: []}\n"},
        {"RTS_Data/SourceData/bus.csv", "Bus ID,MW Load,Area\n101,10,1\n102,30,1\n"},
        {"RTS_Data/SourceData/branch.csv", "UID,From Bus,To Bus,X,Cont Rating\nA1,101,102,0.014,175\n"},
        {"RTS_Data/SourceData/gen.csv",
         "GEN UID,Bus ID,Unit Type,Category,PMax MW,PMin MW,Min Down Time Hr,Min Up Time Hr,Ramp Rate MW/Min,"
         "Start Time Cold Hr,Start Time Warm Hr,Start Heat Cold MBTU,Start Heat Warm MBTU,Start Heat Hot "
         "MBTU,"
         "Non Fuel Start Cost $,Non Fuel Shutdown Cost $,FOR,MTTF Hr,MTTR Hr,Fuel Price $/MMBTU,Output_pct_1,"
         "HR_avg_0,HR_incr_1,VOM\n"
         "G,101,CT,Gas CT,60,20,1,2.2,3,6,3,30,20,10,5,0,0.031,500,51,4,1,12000,8000,2\n"
         "H,102,HYDRO,Hydro,9,,,,,,,,,,,,,,,,,,,\n"},
        {"RTS_Data/SourceData/timeseries_pointers.csv",
         "Simulation,Object,Parameter,Data File\nDAY_AHEAD,1,MW Load,../SERIES/ahead.csv\n"
         "REAL_TIME,1,MW Load,../SERIES/real.csv\nDAY_AHEAD,H,PMax MW,../SERIES/ahead.csv\n"
         "REAL_TIME,H,PMax MW,../SERIES/absent.csv\n"},
        {"RTS_Data/Series/ahead.csv", hourly},
        {"RTS_Data/Series/real.csv", half_hourly}};
}

using Fault = std::tuple<const char*, const char*, const char*, const char*>;

/// Each fault is a file, a text in it, its replacement, and part of the message that must follow.
void check_refusals(const Files& files, const std::vector<Fault>& faults) {
    for (const auto& [file, from, to, message] : faults) {
        CHECK_THROWS_WITH(read(changed(files, file, from, to)), Contains(message));
    }
}

}  // namespace

TEST_CASE("a user's network is read from plain tables") {
    const System system = read(own_network()).system;
    CHECK(system.buses[1].load_share == 0.75);
    CHECK(system.buses[2].zone == 1);
    CHECK(system.lines[1].capacity_mw > 1e300);
    CHECK(system.zones[1].load_uncertainty.error_mw == std::vector<double>{2, -6});
    CHECK(system.plants[0].bus == 1);
    CHECK(system.plants[0].uncertainty.scenarios_mw == std::vector<std::vector<double>>{{3, 4}, {8, 9}});
    CHECK(system.plants[1].name == "wind at c");

    const Operation coal = operation_in(system.units[0], 0);
    CHECK(coal.cost({.on = false, .hours = 11}, true, 80) == Approx(300 + 1540 + 220));
    CHECK(coal.cost({.on = false, .hours = 12}, true, 40) == Approx(900 + 1000));
    CHECK(coal.min_up_h == 8);
    CHECK_FALSE(coal.fast_start);
    CHECK(coal.initial.output_mw == 60);
    CHECK(name_of_copy(system.units, 2) == "turbine #2");
    CHECK(operation_in(system.units[2], 0).fast_start);
}

TEST_CASE("columns renames a unit's network columns as it does any other") {
    const Files renamed = changed(own_network(), "units.csv", "name,bus,", "name,node,");
    const System system =
        read(changed(renamed, "system.yaml", "defaults:", "columns: {bus: node}, defaults:")).system;
    CHECK(system.units[2].bus == 2);
}

TEST_CASE("a faulty network is refused with its cause") {
    const std::vector<Fault> faults{
        {"lines.csv", "bc,b,c", "bc,b,d", "lines.csv:3: line bc names the bus d, but there is no such bus"},
        {"lines.csv", "0.2", "0", "lines.csv:3: line bc has the reactance 0"},
        {"lines.csv", "bc,b,c", "bc,b,b", "joins bus b to itself"},
        {"lines.csv", "0.1,50", "0.1,0", "capacity_mw is 0"},
        {"buses.csv", "b,west", "a,west", "buses.csv:3: there is already a bus called a"},
        {"buses.csv", "c,east,5", "c,est,5", "Did you mean east?"},
        {"buses.csv", "c,east,5", "c,east,0", "no bus draws on the load's column east"},
        {"units.csv", "turbine,c", "turbine,", "units.csv:3: turbine names no bus"},
        {"units.csv", "20,40", "20,140", "min_output_mw is 140"},
        {"units.csv", "900,300", "200,300", "a hot start may not cost more than a cold one"},
        {"units.csv", "900,300", ",300", "start_cost is empty"},
        {"units.csv", "min_up_h", "warm_start_cost",
         "hot_start_cost is 300 and warm_start_cost is 7.5, but a hot start may not cost more than a warm "
         "one"},
        {"units.csv", "min_up_h", "start_limit_mw", "must reach its minimum in its first hour"},
        {"units.csv", "3,60", "3,30", "a unit that is on makes at least its minimum"},
        {"units.csv", "300,12", "300,", "cold_after_h is empty"},
        {"units.csv", "3,60", "-3,60", "initial_h says that the unit is off"},
        {"curves.csv", "2200", "1600", "must be convex"},
        {"curves.csv", "coal,100", "coal,90", "runs from 40 to 90 MW"},
        {"plants.csv", "ridge,b", "ridges,b", "Did you mean ridge?"},
        {"wind.csv", "ridge,c", "ridge,shore", "the wind series shore has no bus"},
        {"actual.csv", "east", "north", "has the column north"},
        {"scenarios.csv", "high,2,9\n", "", "scenario high lacks hour 2"},
        {"scenarios.csv", "high,2", "high,1", "scenario high has hour 1 twice"}};
    check_refusals(own_network(), faults);
}

TEST_CASE("RTS-GMLC's layout: letter case, short periods, absent files and contrary outage figures") {
    const auto [system, warnings] = read(small_rts());
    CHECK(system.loads[0].timeline.local(23).month == 3);
    CHECK(system.zones[0].load_uncertainty.error_mw == std::vector<double>(24, 2));
    CHECK(system.plants[0].uncertainty.error_mw.empty());
    CHECK(system.units[0].cost_at(0) == Approx((20 * 50 + 40 * 34) / 60.0));
    CHECK(system.units[0].outage_rate == 0.031);
    CHECK(operation_in(system.units[0], 0).cost({.on = false, .hours = 3}, true, 20) == Approx(85 + 1000));
    CAPTURE(warnings);
    REQUIRE(warnings.size() == 1);
    CHECK_THAT(warnings[0], Contains("gen.csv:2: G has") && Contains("are used"));

    const std::vector<Fault> faults{
        {"system.yaml", "path: .", "path: RTS_Data", "holds no RTS_Data/SourceData"},
        {"system.yaml", "[]", "[HYDR]", "Did you mean HYDRO?"},
        {"system.yaml", "\n", "\nload: {series: load.csv}\n", "load is given beside rts_gmlc"},
        {"RTS_Data/SourceData/branch.csv", "0.014", "0", "branch.csv:2: line A1 has the reactance 0"},
        {"RTS_Data/SourceData/branch.csv", "102", "999", "line A1 names the bus 999"},
        {"RTS_Data/SourceData/timeseries_pointers.csv", "ahead", "behind", "there is no file"},
        {"RTS_Data/Series/real.csv", "2020,3,1,7,", "2020,3,1,8,",
         "real.csv:8: this period does not follow"}};
    check_refusals(small_rts(), faults);
}

TEST_CASE("RTS-GMLC is read as published") {
    const auto folder = data_path("rts-gmlc");
    if (!folder) return;
    const auto [system, warnings] =
        read({{"system.yaml", fmt::format("rts_gmlc: {{path: \"{}\"}}", *folder)}});
    CHECK(system.buses.size() == 73);
    CHECK(system.lines.size() == 120);
    CHECK(std::ranges::count_if(system.units, [](const Unit& unit) { return unit.operation->fast_start; }) ==
          39);
    CHECK(std::ranges::count(system.plants, "Hydro", &Plant::technology) == 20);
    CHECK(system.units[0].name == "101_CT_1");
    CHECK(system.units[0].cost_at(0) == Approx(114.90).margin(0.005));
    CHECK(system.loads[0].by_zone.columns[0][0] == Approx(985.02).margin(0.005));
    CHECK(system.links.at(0).capacity_mw.at(0) == 175 + 500 + 500);
    CHECK(system.storage.at(0).energy_mwh == 150);
    CHECK_THAT(warnings.back(), Contains("212_CSP_1"));
}

TEST_CASE("the other models run on RTS-GMLC, and adequacy has the reference values") {
    if (!data_path("rts-gmlc")) return;
    const System system = load_system(source_path("configs/rts-gmlc/system.yaml"));
    const Result adequacy = BoundModel("adequacy", system)({});
    CHECK(test::headline(adequacy, "lole_h") == Approx(0.001898).margin(5e-7));
    CHECK(test::headline(adequacy, "eens_mwh") == Approx(0.2338).margin(5e-5));
    for (const char* model : {"oligopoly", "pool", "production_cost", "zonal"}) {
        CAPTURE(model);
        const Result result = BoundModel(model, system)({{"hours", "4753-4776"}});
        CHECK(result.status == Status::ok);
        CHECK(std::ranges::any_of(result.headlines(), [](const auto& value) { return value > 0; }));
    }
}
