#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <map>

#include "core/text.hpp"
#include "formats/read_system.hpp"
#include "support/program.hpp"
#include "tabular/yaml/parse.hpp"

namespace meritsweep {
namespace {

using Catch::Contains;
using Values = std::vector<double>;

/// A system of two hours, with whichever of its files a test replaces.
struct Folder {
    explicit Folder(const std::string& keys, std::map<std::string, std::string> files = {}) {
        files.emplace("units.csv", "name,capacity_mw,cost_per_mwh,forced_outage_rate\na,100,20,0\n");
        files.emplace("load.csv", "hour,load_mw\n1,50\n2,60\n");
        for (const auto& [name, content] : files) scratch.write(name, content);
        const auto usual = [&](const std::string& key, const char* value) {
            return keys.starts_with(key) ? "" : key + value;
        };
        scratch.write("system.yaml", keys + "\n" + usual("units:", " units.csv\n") +
                                         usual("load:", " {series: load.csv}\n"));
    }

    System read() {
        const std::string path = scratch.path("system.yaml");
        return read_system(parse_yaml(inputs.read(path, {}), path), inputs);
    }
    std::string warnings() const { return join(inputs.warnings(), "\n"); }

    test::Scratch scratch;
    Inputs inputs;
};

std::string hours_of_days(const std::string& header, const std::map<std::string, int>& days) {
    std::string table = "time," + header + "\n";
    for (const auto& [day, value] : days) {
        for (int hour = 0; hour < 24; ++hour) table += fmt::format("{} {:02}:00,{}\n", day, hour, value);
    }
    return table;
}

TEST_CASE("check says which units it converts, and does not warn of them") {
    const Folder folder("", {{"load.csv", "hour,Load (kW)\n1,50000\n2,60000\n"}});
    const auto job =
        folder.scratch.write("job.yaml", "system: system.yaml\nmodels: [adequacy]\nfigures: []\n");
    const auto checked = test::run_meritsweep({"check", job, "--no-estimate"});
    CHECK(checked.exit_code == 0);
    CHECK_THAT(checked.out,
               Contains("load.csv:1: Load (kW) is converted from kW to MW") && Contains("peak 60 MW"));
    CHECK(checked.err.empty());
}

TEST_CASE("the units' columns are converted") {
    Folder folder("fuel_prices: prices.csv",
                  {{"units.csv",
                    "name,Capacity (GW),fuel,Heat Rate (Btu/kWh),vom_ct_per_kwh,CO2 "
                    "(kg/MWh),forced_outage_rate,MTTR (days),must_run_kw,County\n"
                    "a,1.001,gas,7400,0.25,370,0.1,2,5000,Lake\n"},
                   {"prices.csv", "hour,Gas (EUR/MWh)\n1,34.12141633\n"}});
    const Unit unit = folder.read().units[0];
    CHECK(unit.capacity_mw == 1001);
    CHECK(unit.heat_rate == 7.4);
    CHECK(unit.cost_per_mwh == 2.5);
    CHECK(unit.co2_t_per_mwh == 0.37);
    CHECK(unit.mttr_h == 48);
    CHECK(unit.must_run_mw == 5);
    CHECK((*unit.fuel_price)[1] == Approx(10));  // Per MMBtu, as the heat rate counts its fuel.
    CHECK(folder.warnings().empty());
    CHECK(folder.inputs.notes().size() == 7);
}

TEST_CASE("a fuel's price follows a heat rate in MWh of fuel") {
    Folder folder(
        "fuel_prices: prices.csv",
        {{"units.csv", "name,capacity_mw,fuel,heat_rate (MWh/MWh),forced_outage_rate\na,100,gas,2,0\n"},
         {"prices.csv", "hour,Gas (EUR/GJ)\n1,10\n"}});
    CHECK((*folder.read().units[0].fuel_price)[0] == Approx(36));
}

TEST_CASE("stacked heat rates count their fuel alike") {
    const std::string header = "name,capacity_mw,forced_outage_rate,fuel,heat_rate ";
    Folder folder("units: {file: [us.csv, eu.csv]}\nfuel_prices: {gas: 3}",
                  {{"us.csv", header + "(Btu/kWh)\na,100,0,gas,8000\n"},
                   {"eu.csv", header + "(GJ/MWh)\nb,100,0,gas,8.44044682\n"}});
    for (const Unit& unit : folder.read().units) CHECK(unit.heat_rate == Approx(8));
    CHECK_THAT(folder.warnings(), Contains("eu.csv:2") && Contains("per MMBtu"));
}

TEST_CASE("a unit may stand below the header, or in the file's name for a column") {
    const std::string below = "name,capacity,cost,forced_outage_rate\n,kW,$/kWh,%\na,500,0.02,5\n";
    const Unit unit = Folder("", {{"units.csv", below}}).read().units[0];
    CHECK(unit.capacity_mw == 0.5);
    CHECK(unit.cost_per_mwh == 20);
    CHECK(unit.outage_rate == 0.05);
    const std::string renamed = "units: {file: units.csv, columns: {capacity_mw: Summer}}";
    const auto with = [](const std::string& header) {
        return "name," + header + ",cost_per_mwh,forced_outage_rate\na,500,20,0\n";
    };
    CHECK(Folder(renamed, {{"units.csv", with("Summer (kW)")}}).read().units[0].capacity_mw == 0.5);
    CHECK_THROWS_WITH(Folder(renamed, {{"units.csv", with("Summer (MWh)")}}).read(),
                      Contains("units.csv:1: Summer (MWh) is in MWh"));
    CHECK_THROWS_WITH(Folder("", {{"units.csv", with("Capacity (MWh)")}}).read(),
                      Contains("Capacity (MWh) is in MWh"));
}

TEST_CASE("stores, links, states and their series are converted") {
    Folder folder(
        "storage: stores.csv\ninflow: inflow.csv\nlinks: links.csv\nlink_capacity: limits.csv\nunit_states: "
        "states.csv\nmust_run: heat.csv\nobserved_price: price.csv",
        {{"units.csv", "name,zone,capacity_mw,cost_per_mwh\na,\"Far\nNorth\",100,20\n"},
         {"load.csv", "hour,\"Far\nNorth (GW)\",South (MW)\n1,0.05,1\n2,0.06,2\n"},
         {"states.csv", "unit,capacity_gw,probability\na,0.1,0.9\na,0.04,0.1\n"},
         {"stores.csv",
          "name,zone,turbine_kw,Pump (kW),Energy (GWh),initial_kwh\nLake,South,500,250,2,1500\n"},
         {"inflow.csv", "hour,Lake (GWh)\n1,0.001\n2,0.002\n"},
         {"links.csv", "name,from,to,capacity_gw\nout,Far North,South,1.5\nback,South,Far North,1\n"},
         {"limits.csv", "hour,back [kW]\n1,7000\n2,8000\n"},
         {"heat.csv", "hour,a_kw\n1,3000\n2,4000\n"},
         {"price.csv", "hour,Price (ct/kWh)\n1,3\n2,4\n"}});
    const System system = folder.read();
    CHECK(system.zones.size() == 2);
    CHECK(system.loads[0].mean_mw == Values{51, 62});
    CHECK(std::ranges::count(system.units[0].derated_states, 40.0, &CapacityState::capacity_mw) == 1);
    CHECK(*system.units[0].must_run == Values{3, 4});
    const Storage& lake = system.storage[0];
    CHECK(Values{lake.turbine_mw, lake.pump_mw, lake.energy_mwh, lake.initial_mwh} ==
          Values{0.5, 0.25, 2000, 1.5});
    CHECK(lake.inflow_mwh == Values{1, 2});
    CHECK(system.links[0].capacity_mw == Values{1500, 1500});
    CHECK(system.links[1].capacity_mw == Values{7, 8});
    CHECK(system.observed_price == Values{30, 40});
    CHECK(folder.warnings().empty());
}

TEST_CASE("lines, cost curves and scenarios are converted") {
    Folder folder(
        "network: {buses: buses.csv, lines: lines.csv, cost_curves: curves.csv, scenarios: {load: "
        "scenarios.csv}}",
        {{"units.csv",
          "name,bus,capacity_mw,cost_per_mwh,forced_outage_rate,Start cost (k€),Ramp "
          "(MW/min)\na,1,100,20,0,2,0.5\n"},
         {"buses.csv", "name,load_share\n1,0\n2,1\n"},
         {"lines.csv", "from,to,reactance,Capacity (kW)\n1,2,0.1,80000\n"},
         {"curves.csv", "unit,output_gw,Cost (k$/h)\na,0.02,0.4\na,0.1,2.8\n"},
         {"scenarios.csv", "scenario,hour,load_kw\nx,1,51000\nx,2,61000\n"}});
    const System system = folder.read();
    CHECK(system.lines[0].capacity_mw == 80);
    const Operation& operation = *system.units[0].operation;
    CHECK(operation.min_mw == 20);
    CHECK(operation.segments[0].price == 30);
    CHECK(system.zones[0].load_uncertainty.scenarios_mw[0] == Values{51, 61});
    CHECK_THAT(join(folder.inputs.notes(), "\n"), Contains("from MW/min to MW/h (× 60)") &&
                                                      Contains("from k€ to units of the currency (× 1000)"));
}

TEST_CASE("a load's own scale may be what converts it") {
    for (const char* keys : {"load: {series: kw.csv}", "load: {series: kw.csv, scale: 0.001}",
                             "load: {series: {file: kw.csv, scale: 0.001}}", "load: {profile: profile.csv}",
                             "load: {profile: profile.csv, scale: 0.001}"}) {
        CAPTURE(keys);
        Folder folder(keys, {{"kw.csv", "hour,load_kw\n1,50000\n"},
                             {"profile.csv", "hour,mean_kw,sd_kw\n1,50000,0\n"}});
        CHECK(folder.read().loads[0].mean_mw == Values{50});
        CHECK(folder.warnings().empty());
    }
}

TEST_CASE("a profile's rows may be labelled by their date") {
    const std::string profile = "date,mean_mw,sd_mw\n2022-01-01,50,2\n2022-01-01,52,2\n";
    CHECK(Folder("load: {profile: p.csv}", {{"p.csv", profile}}).read().loads[0].mean_mw == Values{50, 52});
}

TEST_CASE("half of a ratio's unit is refused") {
    for (const std::string columns : {"heat_rate (Btu),co2_t_per_mwh", "heat_rate,co2_t_per_mwh (kg)"}) {
        const std::string units =
            "name,capacity_mw,forced_outage_rate,fuel," + columns + "\na,100,0,gas,7,1\n";
        CHECK_THROWS_WITH(Folder("fuel_prices: {gas: 3}", {{"units.csv", units}}).read(),
                          Contains("cannot be converted"));
    }
}

TEST_CASE("a gap in a profile is refused") {
    for (const char* profile :
         {"mean_mw,sd_mw\n50,1\n,\n60,1\n", "Hour Ending,mean_mw,sd_mw\n1,50,1\n3,60,1\n"}) {
        CHECK_THROWS_WITH(Folder("load: {profile: p.csv}", {{"p.csv", profile}}).read(),
                          Contains("p.csv:3: mean_mw has a gap: no value for hour 2"));
    }
    CHECK(Folder("load: {profile: {file: p.csv, fill: interpolate}}",
                 {{"p.csv", "mean_mw,sd_mw\n50,1\n,\n60,1\n"}})
              .read()
              .loads[0]
              .mean_mw == Values{50, 55, 60});
}

TEST_CASE("weather years are matched to the load by date") {
    const auto daily_wind = [](const std::map<std::string, int>& load,
                               const std::map<std::string, int>& wind) {
        Folder folder(
            "weather_years: {other_year: {wind: wind.csv}}",
            {{"load.csv", hours_of_days("load_mw", load)}, {"wind.csv", hours_of_days("wind_mw", wind)}});
        const Values hourly = folder.read().weather_years[0].plants[0].forecast_mw;
        Values days;
        for (std::size_t hour = 23; hour < hourly.size(); hour += 24) days.push_back(hourly[hour]);
        return days;
    };
    const std::map<std::string, int> plain{{"2019-02-28", 1}, {"2019-03-01", 3}};
    const std::map<std::string, int> leap{{"2020-02-28", 4}, {"2020-02-29", 5}, {"2020-03-01", 6}};
    CHECK(daily_wind(plain, leap) == Values{4, 6});
    CHECK(daily_wind(leap, plain) == Values{1, 1, 3});
    CHECK(daily_wind(plain, {{"2020-02-28", 4}, {"2020-03-01", 6}}) == Values{4, 6});
    CHECK(daily_wind(plain, {{"2015-02-27", 7}, {"2015-02-28", 8}, {"2015-03-01", 9}}) == Values{8, 9});
    CHECK(daily_wind(plain, {{"2015-07-01", 7}, {"2015-07-02", 8}}) == Values{7, 8});
    CHECK_THROWS_WITH(daily_wind(plain, {{"2015-02-28", 8}}), Contains("no value for 2015-03-01"));
}

TEST_CASE("a weather year that touches the load's is not filled as a gap") {
    Folder folder("weather_years: {before: {wind: {file: wind.csv, fill: previous}}}",
                  {{"load.csv", hours_of_days("load_mw", {{"2019-01-01", 1}, {"2019-01-02", 1}})},
                   {"wind.csv", hours_of_days("wind_mw", {{"2018-01-01", 4}, {"2018-01-02", 5}}) +
                                    "2019-01-01 00:00,9\n"}});
    CHECK(folder.read().weather_years[0].plants[0].forecast_mw[30] == 5);
}

}  // namespace
}  // namespace meritsweep
