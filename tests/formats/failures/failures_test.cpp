// All data here are synthetic, but for the one published table of outage rates.
#include <algorithm>
#include <catch2/catch.hpp>
#include <map>

#include "core/names.hpp"
#include "core/text.hpp"
#include "formats/read_system.hpp"
#include "run/system_summary.hpp"
#include "support/paths.hpp"
#include "tabular/yaml/parse.hpp"

using namespace meritsweep;
using namespace meritsweep::test;
using Catch::Contains;

namespace {

using Files = std::map<std::string, std::string>;
using Names = std::vector<std::string>;
using Numbers = std::vector<double>;

struct Read {
    System system;
    std::string warnings;
    std::string notes;
};

/// Three zones and three hours, with further `keys` and `files`.
Read read(const std::string& keys, Files files) {
    files.try_emplace(
        "units.csv",
        "name,count,technology,zone,capacity_mw,cost_per_mwh,forced_outage_rate,mttr_h\n"
        "Coal,1,ST,North,100,20,0.1,50\nGas,2,CT,South,50,40,0.05,10\nOil,1,CT,North,20,90,0.2,10\n");
    files.try_emplace("load.csv", "hour,North,South,East\n1,50,60,1\n2,70,80,2\n3,90,100,3\n");
    const Scratch folder;
    for (const auto& [name, content] : files) folder.write(name, content);
    Inputs inputs;
    System system = read_system(
        parse_yaml("units: units.csv\nload: {series: load.csv}\n" + keys, folder.path("system.yaml")),
        inputs);
    return {std::move(system), join(inputs.warnings(), "\n"), join(inputs.notes(), "\n")};
}

Read read_links(const std::string& table) {
    return read("links: links.csv\n", {{"links.csv", table}});
}

Names lines_of(const System& system) {
    Names lines(system.links.size());
    std::ranges::transform(system.links, lines.begin(), &Link::line);
    return lines;
}

Read by_temperature(const std::string& table, const std::string& series) {
    return read("outage_rates: {by_temperature: rates.csv, temperature: weather.csv}\n",
                {{"rates.csv", table}, {"weather.csv", series}});
}

auto near(const Numbers& values) {
    return Catch::Approx(values).margin(1e-12);
}

std::string fault_of(const WeatherYear& year) {
    return year.zone_fault ? year.zone_fault->what() : "";
}

std::string fact(const System& system, const std::string& label) {
    for (const auto& [name, text] : system_facts(system)) {
        if (name == label) return text;
    }
    return "";
}

}  // namespace

TEST_CASE("both directions are one line, and an empty cell takes the other's value") {
    const auto [system, warnings, notes] = read_links(
        "from,to,capacity_mw,forced_outage_rate,mttf_h,mttr_h\n"
        "South,North,10,0.1,,\nNorth,South,20,,,8\nEast,North,5,,90,30\nNorth,East,5,,90,30\nEast,South,1,,,"
        "\nSouth,East,1,,,\n");
    CHECK(lines_of(system) ==
          Names{"North-South", "North-South", "East-North", "East-North", "East-South", "East-South"});
    for (std::size_t i = 0; i < 6; ++i) {
        CHECK(system.links[i].failures.rate == Numbers{0.1, 0.25, 0}[i / 2]);
        CHECK(system.links[i].failures.mttr_h == Numbers{8, 30, 0}[i / 2]);
    }
    CHECK(warnings.empty());
    CHECK_THAT(fact(system, "Zones"), Contains("6 links on 3 lines, 2 of which can fail"));
}

TEST_CASE("a column line tells parallel lines apart, and its labels may come again between other zones") {
    const System system = read_links(
                              "from,to,capacity_mw,line,forced_outage_rate\n"
                              "North,South,10,1,0.1\nNorth,South,20,cable,0.2\nSouth,North,20,CABLE,\nSouth,"
                              "North,10,1,0.1\nNorth,East,5,1,0.3\nEast,North,5,1,\n")
                              .system;
    CHECK(lines_of(system) ==
          Names{"North-South 1", "cable", "cable", "North-South 1", "East-North 1", "East-North 1"});
    CHECK(names_of(system.links) == Names{"North-South 1", "North-South cable", "South-North CABLE",
                                          "South-North 1", "North-East", "East-North"});
    CHECK(system.links[2].failures.rate == 0.2);
    CHECK(system.links[5].failures.rate == 0.3);
}

TEST_CASE("named parallel links need a line only if they fail and can be paired in several ways") {
    const std::string header = "name,from,to,capacity_mw,forced_outage_rate\n";
    const std::string back = "c,South,North,1,\nd,South,North,2,0\n";
    CHECK(lines_of(read_links(header + "a,North,South,1,\nb,North,South,2,\n" + back).system) ==
          Names(4, "North-South"));
    CHECK_THROWS_WITH(read_links(header + "a,North,South,1,\nb,North,South,2,0.1\n" + back),
                      Contains("links.csv:3") && Contains("Add a column line"));
    CHECK(lines_of(read_links(header + "a,North,South,1,0.2\nb,North,South,2,0.1\n").system) ==
          Names{"a", "b"});
}

TEST_CASE("a line that fails in one direction only is warned of") {
    CHECK_THAT(
        read_links("from,to,capacity_mw,line,forced_outage_rate\nNorth,South,1,a,0.1\nSouth,North,1,,\n")
            .warnings,
        Contains("links.csv:2") && Contains("fails only from North to South"));
}

TEST_CASE("bad links are refused with their file and line") {
    const std::string first = "from,to,capacity_mw,forced_outage_rate,mttr_h\nNorth,South,10,0.1,5\n";
    const auto [row, words] =
        GENERATE(table<std::string, std::string>({{"South,North,10,0.2,5", "0.1 for North-South on line 2"},
                                                  {"South,North,10,,6", "mttr_h is 6"},
                                                  {"South,North,10,1.5,5", "forced_outage_rate is 1.5"},
                                                  {"Sout,North,10,,", "Did you mean South?"},
                                                  {"North,South,10,0.1,5", "column line"},
                                                  {"North,East,10,,5", "has no outage rate"}}));
    CHECK_THROWS_WITH(read_links(first + row + "\n"), Contains("links.csv:3") && Contains(words));
}

TEST_CASE("stores state their outages as units do") {
    const std::string header = "name,zone,turbine_mw,pump_mw,energy_mwh,forced_outage_rate,mttf_h,mttr_h\n";
    const auto stores = [&](const std::string& rows) {
        return read("storage: stores.csv\n", {{"stores.csv", header + rows}}).system;
    };
    const System system =
        stores("a,North,1,1,4,0.2,,\nb,North,1,1,4,,90,10\nc,North,1,1,4,0.5,30,\nd,North,1,1,4,,,\n");
    for (std::size_t i = 0; i < 4; ++i) {
        CHECK(system.storage[i].failures.rate == Numbers{0.2, 0.1, 0.5, 0}[i]);
        CHECK(system.storage[i].failures.mttr_h == Numbers{0, 10, 30, 0}[i]);
    }
    CHECK(fact(system, "Storage") == "4 stores, 3 of which can fail, 16 MWh");
    CHECK_THROWS_WITH(stores("a,North,1,1,4,2,,\n"),
                      Contains("stores.csv:2") && Contains("forced_outage_rate is 2"));
}

TEST_CASE("outage_rates is a series by unit or technology") {
    const auto rates = [](const std::string& table) {
        return read("outage_rates: rates.csv\n", {{"rates.csv", table}}).system;
    };
    const System system = rates("hour,ct,Oil\n1,0,0.5\n2,0.25,0.5\n3,1,0.75\n");
    CHECK(system.units[0].outage_rates == nullptr);
    CHECK(*system.units[1].outage_rates == Numbers{0, 0.25, 1});
    CHECK(system.units[2].outage_rates == system.units[1].outage_rates);
    CHECK(*system.units[3].outage_rates == Numbers{0.5, 0.5, 0.75});
    CHECK(system.units[3].outage_rate == 0.2);
    CHECK(fact(system, "Outage rates") == "by hour for 3 units, 0 to 1");
    CHECK_THROWS_WITH(rates("hour,CT\n1,0\n2,1.2\n3,1\n"), Contains("rates.csv:3"));
    CHECK_THROWS_WITH(rates("hour,Coall\n1,0\n2,0\n3,1\n"), Contains("Did you mean Coal?"));
}

TEST_CASE("a unit that outage_rates covers needs no rate of its own") {
    Files files{{"units.csv", "name,zone,capacity_mw,cost_per_mwh,mttr_h\nA,North,10,1,7\nB,North,10,1,7\n"},
                {"rates.csv", "hour,A,B\n1,0.1,0\n2,0.2,0\n3,0.6,0.3\n"}};
    const auto [system, warnings, notes] = read("outage_rates: rates.csv\n", files);
    CHECK(system.units[0].outage_rate == Approx(0.3));
    CHECK(system.units[0].mttr_h == 7);
    CHECK_THAT(notes, Contains("the mean of its hourly rates"));
    files["rates.csv"] = "hour,A\n1,0.1\n2,0.2\n3,0.6\n";
    CHECK_THROWS_WITH(read("outage_rates: rates.csv\n", files),
                      Contains("units.csv:3") && Contains("B has no outage rate"));
}

TEST_CASE("rates by temperature are interpolated, and held beyond the table's ends") {
    const auto [table, series] = GENERATE(Catch::Generators::table<std::string, std::string>(
        {{"temperature,CT\n10,0.1\n-10,0.3\n", "hour,temperature\n1,-20\n2,5\n3,30\n"},
         {"Temperature,CT\n-10,30\n10,10\n", "hour,Oslo\n1,-20\n2,5\n3,30\n"},
         {"temperature_c,CT (%)\n-10,30\n10,10\n", "hour,Temperature (°F)\n1,-4\n2,41\n3,86\n"},
         {"Temperature (°F),ct\n14,30%\n50,10%\n", "hour,temp_degC\n1,-20\n2,5\n3,30\n"},
         {"temperature_c,CT\n-10,0.3\n10,0.1\n", "hour,temperature_k\n1,253.15\n2,278.15\n3,303.15\n"}}));
    CAPTURE(table, series);
    const auto [system, warnings, notes] = by_temperature(table, series);
    CHECK(system.units[0].outage_rates == nullptr);
    CHECK_THAT(*system.units[1].outage_rates, near({0.3, 0.15, 0.1}));
    CHECK(system.units[3].outage_rates == system.units[1].outage_rates);
    CHECK(warnings.empty());
}

TEST_CASE("each zone may have its own temperature") {
    const std::string table = "temperature,CT\n0,0.2\n10,0.1\n";
    const System system = by_temperature(table, "hour,south,NORTH\n1,0,10\n2,5,10\n3,10,0\n").system;
    CHECK_THAT(*system.units[1].outage_rates, near({0.2, 0.15, 0.1}));
    CHECK_THAT(*system.units[3].outage_rates, near({0.1, 0.1, 0.2}));
    CHECK_THROWS_WITH(by_temperature(table, "hour,South,East\n1,0,1\n2,5,1\n3,9,0\n"),
                      Contains("system.yaml:3") && Contains("no column for North"));
    CHECK_THROWS_WITH(by_temperature(table, "hour,South,Nort\n1,0,1\n2,5,1\n3,9,0\n"),
                      Contains("Did you mean North?"));
}

TEST_CASE("a single temperature that is named after one zone is not given to the others") {
    const Files files{{"rates.csv", "temperature,CT\n0,0.2\n10,0.1\n"},
                      {"all.csv", "hour,temperature\n1,0\n2,5\n3,10\n"},
                      {"north.csv", "hour,north\n1,0\n2,5\n3,10\n"},
                      {"unit.csv", "hour,North (°C)\n1,0\n2,5\n3,10\n"},
                      {"word.csv", "hour,temperature_north_c\n1,0\n2,5\n3,10\n"},
                      {"long.csv", "hour,zone,temperature\n1,North,0\n2,North,5\n3,North,10\n"},
                      {"years.csv", "hour,2001,2002\n1,0,10\n2,0,10\n3,10,5\n"}};
    const auto read_with = [&](const std::string& own, const std::string& more) {
        return read("outage_rates: {by_temperature: rates.csv, temperature: " + own + "}\n" + more, files)
            .system;
    };
    const auto refusal = Contains("no column for South, the zone of Gas");
    for (const char* file : {"north.csv", "unit.csv", "word.csv", "long.csv"}) {
        CAPTURE(file);
        CHECK_THROWS_WITH(read_with(file, ""), Contains("system.yaml:3") && refusal);
    }
    for (const std::string years : {"{temperature: {North: years.csv}}", "{y: {temperature: north.csv}}"}) {
        CAPTURE(years);
        CHECK_THROWS_WITH(read_with("all.csv", "weather_years: " + years),
                          Contains("system.yaml:4") && refusal);
    }
    CHECK_THAT(*read_with("{file: north.csv, columns: {temperature: north}}", "").units[1].outage_rates,
               near({0.2, 0.15, 0.1}));
    // Only North has a steam unit.
    CHECK_THAT(*by_temperature("temperature,ST\n0,0.2\n10,0.1\n", files.at("north.csv"))
                    .system.units[0]
                    .outage_rates,
               near({0.2, 0.15, 0.1}));
}

TEST_CASE("each zone's file of temperatures has its own degrees") {
    const System system = read(
                              "outage_rates: {by_temperature: rates.csv, temperature: mild.csv}\n"
                              "weather_years: {temperature: {North: {file: c.csv, degrees: C}, South: {file: "
                              "f.csv, degrees: F}}}\n",
                              {{"rates.csv", "temperature_c,CT\n-10,0.5\n10,0.1\n"},
                               {"mild.csv", "hour,temperature_c\n1,10\n2,10\n3,10\n"},
                               {"c.csv", "hour,2001,2002\n1,-10,10\n2,0,10\n3,10,5\n"},
                               {"f.csv", "hour,2001,2002\n1,14,50\n2,32,50\n3,50,41\n"}})
                              .system;
    for (const std::size_t unit : {1U, 3U})
        CHECK_THAT(*system.weather_years.front().outages.at(unit).outage_rates, near({0.5, 0.3, 0.1}));
}

TEST_CASE("degrees that plainly differ must be named") {
    const Files files{{"rates.csv", "temperature,CT\n0,0.2\n30,0.5\n"},
                      {"weather.csv", "hour,temperature\n1,32\n2,50\n3,86\n"}};
    CHECK_THROWS_WITH(by_temperature(files.at("rates.csv"), files.at("weather.csv")), Contains("°C or °F"));
    const System system = read(
                              "outage_rates:\n  by_temperature: {file: rates.csv, degrees: C}\n  "
                              "temperature: {file: weather.csv, degrees: °F}\n",
                              files)
                              .system;
    CHECK_THAT(*system.units[1].outage_rates, near({0.2, 0.3, 0.5}));
    CHECK_THAT(
        by_temperature("temperature,CT\n5,0.2\n95,0.5\n", "hour,temperature\n1,0\n2,10\n3,30\n").warnings,
        Contains("°C or °F"));
}

TEST_CASE("a bad table by temperature is refused with its file and line") {
    const auto [table, place, words] =
        GENERATE(Catch::Generators::table<std::string, std::string, std::string>(
            {{"temperature,CT\n0,0.1\n5,1.2\n9,0.1\n", "rates.csv:3", "CT is 1.2"},
             {"temperature,CT\n0,10\n5,120\n", "rates.csv:3", "CT is 120"},
             {"temperature,CT\n0,0.1\n0,0.2\n", "rates.csv:3", "already on line 2"},
             {"temperature,CT,ST\n0,0.1,0.1\n5,,0.1\n", "rates.csv:3", "CT is"},
             {"temperature,CC\n0,0.1\n", "rates.csv:1", "no column is named after"},
             {"degrees,CT\n0,0.1\n", "rates.csv:1", "no column temperature"}}));
    CHECK_THROWS_WITH(by_temperature(table, "hour,temperature\n1,0\n2,1\n3,2\n"),
                      Contains(place) && Contains(words));
}

TEST_CASE("the published table of Murphy and others is read as it is") {
    const auto path = data_path("outage-temperature/temperature_dependent_outage_rates.csv");
    if (!path) return;
    const Files files{{"weather.csv", "hour,temperature\n1,-20\n2,-12.5\n3,35\n"}};
    const auto [system, warnings, notes] =
        read("outage_rates: {temperature: weather.csv, by_temperature: " + *path + "}\n", files);
    CHECK_THAT(*system.units[0].outage_rates, near({0.133, 0.1225, 0.14}));
    CHECK_THAT(*system.units[1].outage_rates, near({0.199, 0.149, 0.066}));
    CHECK(warnings.empty());
    CHECK_THAT(notes, Contains("percentages") && Contains("CC, DS, HD, NU, Other"));

    const System renamed =
        read("outage_rates:\n  temperature: weather.csv\n  by_temperature: {columns: {Oil: DS}, file: " +
                 *path + "}\n",
             files)
            .system;
    CHECK_THAT(*renamed.units[3].outage_rates, near({0.212, 0.191, 0.175}));
}

TEST_CASE("a table whose unread columns look like percentages must say what it holds") {
    const Files files{{"rates.csv", "temperature_c,CT,CC,NU\n-15,0.9,20,14\n0,0.4,4,9\n"},
                      {"weather.csv", "hour,temperature_c\n1,-15\n2,0\n3,0\n"}};
    const std::string keys = "outage_rates:\n  temperature: weather.csv\n  by_temperature: ";
    CHECK_THROWS_WITH(read(keys + "rates.csv\n", files),
                      Contains("rates.csv:1") && Contains("unit: percent"));
    CHECK_THAT(*read(keys + "{file: rates.csv, unit: percent}\n", files).system.units[3].outage_rates,
               near({0.009, 0.004, 0.004}));
}

TEST_CASE("outage rates beside weather years are said to stand for every year") {
    CHECK_THAT(read("outage_rates: rates.csv\nweather_years: {a: {load: load.csv}}\n",
                    {{"rates.csv", "hour,CT\n1,0\n2,0\n3,1\n"}})
                   .warnings,
               Contains("stands for every weather year"));
}

TEST_CASE("a weather year's columns find their zones in any order and letter case") {
    const System system = read("weather_years: {cold: {load: cold.csv, wind: wind.csv}}\n",
                               {{"cold.csv", "hour,EAST,south,North (MW)\n1,1,20,300\n2,4,50,600\n"},
                                {"wind.csv", "hour,east,SOUTH\n1,7,2\n2,8,1\n"}})
                              .system;
    const WeatherYear& year = system.weather_years.front();
    CHECK(fault_of(year).empty());
    CHECK(year.load.value_or(Load()).by_zone.names == Names{"East", "South", "North"});
    CHECK(year.plants[0].zone == 2);
    CHECK(year.plants[1].zone == 1);
}

TEST_CASE("where the columns are years, each zone has a file") {
    const Files files{{"n.csv", "hour,2001,2002\n1,1,20\n2,3,40\n"},
                      {"s.csv", "hour,2002,2001\n1,5,60\n2,7,80\n"}};
    const System system = read(
                              "weather_years:\n  load: {south: s.csv, North: n.csv, East: {file: n.csv, "
                              "scale: 2}}\n  wind: {South: n.csv}\n",
                              files)
                              .system;
    const WeatherYear& year = system.weather_years.front();
    const Load load = year.load.value_or(Load());
    CHECK(year.name == "2002");
    CHECK(fault_of(year).empty());
    CHECK(*load.by_zone.find("North") == Numbers{20, 40});
    CHECK(load.mean_mw == Numbers{65, 127});
    CHECK(year.plants[0].zone == 1);
    CHECK(year.plants[0].forecast_mw == Numbers{20, 40});
    CHECK_THROWS_WITH(read("weather_years:\n  load: {Sout: s.csv}\n", files),
                      Contains("system.yaml:4") && Contains("Did you mean South?"));
}

TEST_CASE("a weather year with other zones is read, and keeps its fault for the models with zones") {
    const auto [keys, table] = GENERATE(Catch::Generators::table<std::string, std::string>(
        {{"{y: {load: y.csv}}", "hour,North,South\n1,1,20\n2,4,50\n"},
         {"{y: {load: y.csv}}", "hour,North,South,West\n1,1,20,300\n2,4,50,600\n"},
         {"{y: {wind: y.csv}}", "hour,North,West\n1,1,20\n2,4,50\n3,0,0\n"},
         {"{load: y.csv}", "hour,y,z\n1,1,20\n2,4,50\n"},
         {"{solar: y.csv}", "hour,y,z\n1,1,20\n2,4,50\n3,0,0\n"}}));
    CAPTURE(keys, table);
    CHECK_THAT(
        fault_of(read("weather_years: " + keys + "\n", {{"y.csv", table}}).system.weather_years.front()),
        Contains("system.yaml:3") && Contains("weather year y in y.csv") && Contains("North, South, East"));
}

TEST_CASE("a weather year's temperature gives it outage rates of its own") {
    const std::string rates = "outage_rates: {by_temperature: rates.csv, temperature: mild.csv}\n";
    const Files files{{"rates.csv", "temperature_c,CT\n-10,0.5\n10,0.1\n"},
                      {"mild.csv", "hour,temperature_c\n1,10\n2,10\n3,10\n"},
                      {"cold.csv", "hour,temperature_f\n1,14\n2,32\n3,50\n"},
                      {"years.csv", "hour,2001,2002\n1,-10,10\n2,0,10\n3,10,5\n"}};
    const std::string years =
        GENERATE("weather_years: {a: {temperature: cold.csv}, b: {temperature: mild.csv}}\n",
                 "weather_years: {temperature: {file: years.csv, degrees: C}}\n",
                 "weather_years: {temperature: {North: years.csv, South: years.csv}}\n");
    const Read found = read(rates + years, files);
    CHECK(found.warnings.empty());
    const auto& outages = found.system.weather_years.front().outages;
    CHECK(outages.at(0).outage_rates == nullptr);
    CHECK_THAT(*outages.at(3).outage_rates, near({0.5, 0.3, 0.1}));
    CHECK(found.system.weather_years.back().outages.at(1).outage_rates->front() == 0.1);
    CHECK_THROWS_WITH(read(years, files), Contains("system.yaml:3") && Contains("by_temperature"));
}

TEST_CASE("the system's wind meets a weather year's load on the same dates") {
    const auto hours_from = [](const std::string& first_day, int days, const char* header) {
        std::string text = header;
        for (int hour = 0; hour < 24 * days; ++hour) text += "\n" + std::to_string(hour / 24);
        return std::pair{text, "start: " + first_day + ", time_zone: UTC"};
    };
    const auto [year, from_january] = hours_from("2019-01-01", 365, "load_mw");
    const auto [leap_days, from_february] = hours_from("2020-02-28", 3, "load_mw");
    const Scratch folder;
    folder.write("units.csv", "name,capacity_mw,cost_per_mwh,forced_outage_rate\na,1,1,0\n");
    folder.write("load.csv", year);
    folder.write("wind.csv", hours_from("", 365, "wind_mw").first);
    folder.write("shares.csv", "a\n" + join(Names(8760, "1"), "\n"));
    folder.write("leap.csv", leap_days);
    Inputs inputs;
    const System system =
        read_system(parse_yaml("units: units.csv\navailability: shares.csv\nrenewables: {wind: "
                               "wind.csv}\nload: {series: {file: load.csv, " +
                                   from_january + "}}\nweather_years: {leap: {load: {file: leap.csv, " +
                                   from_february + "}}}\n",
                               folder.path("system.yaml")),
                    inputs);
    const Numbers& wind_mw = system.weather_years.front().plants.front().forecast_mw;
    REQUIRE(wind_mw.size() == 72);
    CHECK(Numbers{wind_mw[0], wind_mw[24], wind_mw[48]} == Numbers{58, 58, 59});
    CHECK_THAT(join(inputs.warnings(), ""), Contains("system's availability will count from its first hour"));
}
