// Systems that are put together from several files. All data here are synthetic.
#include <catch2/catch.hpp>
#include <map>

#include "core/text.hpp"
#include "formats/read_system.hpp"
#include "support/paths.hpp"
#include "tabular/yaml/parse.hpp"

using namespace meritsweep;
using namespace meritsweep::test;
using Catch::Contains;

namespace {

using Files = std::map<std::string, std::string>;
using Names = std::vector<std::string>;

struct Read {
    System system;
    Names warnings;

    Names owners() const {
        Names found;
        for (const Unit& unit : system.units) found.push_back(unit.name + ":" + unit.owner);
        return found;
    }
};

void write_files(const Scratch& folder, Files files) {
    files.try_emplace(
        "units.csv",
        "name,plant,block,status,capacity_mw,cost_per_mwh,forced_outage_rate\n"
        "a,7,1,OP,100,10.5,0\nb,x9,1,OP,50,20,0\nc,7,2,OP,30,30,0\nd,8,1,RE,20,40,0\ne,,1,RE,10,50,0\n");
    files.try_emplace("load.csv", "hour,load_mw\n1,50\n2,120\n");
    for (const auto& [name, content] : files) folder.write(name, content);
}

Read read(const Files& files) {
    const Scratch folder;
    write_files(folder, files);
    Inputs inputs;
    System system = read_system(parse_yaml(files.at("system.yaml"), folder.path("system.yaml")), inputs);
    return {std::move(system), inputs.warnings()};
}

Read read_joined(const std::string& second, const std::string& join_keys = "on: plant",
                 const std::string& keys = "") {
    return read(
        {{"system.yaml", "load: {series: load.csv}\nunits:\n  file: units.csv\n  join: {file: second.csv, " +
                             join_keys + "}\n  " + keys},
         {"second.csv", second}});
}

}  // namespace

TEST_CASE("join takes each row's cells from the row with its key, and counts the rows without one") {
    const std::string second = "Plant,utility\nX9,Birch\n7.0,Alder\n7,Alder\n,Nobody\n08,Cedar\n";
    const Read all = read_joined(second, "on: plant", "columns: {owner: utility}");
    CHECK(all.owners() == Names{"a:Alder", "b:Birch", "c:Alder", "d:", "e:"});
    REQUIRE(all.warnings.size() == 1);
    CHECK_THAT(all.warnings[0],
               Contains("units.csv:5") && Contains("second.csv has no match for 2 of 5 rows"));

    const Read running = read_joined(second, "on: plant", "columns: {owner: utility}\n  where: {status: OP}");
    CHECK(running.owners().size() == 3);
    CHECK(running.warnings.empty());

    const Read alder = read_joined(second, "on: plant",
                                   "columns: {owner: utility, technology: utility}\n  where: {owner: Alder}");
    CHECK(alder.owners() == Names{"a:Alder", "c:Alder"});
    CHECK(alder.system.units[0].technology == "Alder");
    CHECK(alder.warnings.size() == 1);
}

TEST_CASE("the second table is read by its own keys, and may be matched on several columns") {
    const Read found = read_joined("code,block,year,owner\n7,1,2019,Alder\n7,2,2019,Birch\n7,2,2020,Cedar\n",
                                   "on: [plant, block], columns: {plant: code}, where: {year: 2019}");
    CHECK(found.owners() == Names{"a:Alder", "b:", "c:Birch", "d:", "e:"});
}

TEST_CASE("a joined number keeps its own file's unit, decimal mark and line") {
    const std::string keys = "columns: {must_run_mw: Least (kW)}";
    const Read found =
        read_joined("plant;Least (kW);mttr (days)\n7;1.500;1,5\nx9;2.000,5;2\n", "on: plant", keys);
    CHECK(found.system.units[0].must_run_mw == Approx(1.5));
    CHECK(found.system.units[1].must_run_mw == Approx(2.0005));
    CHECK(found.system.units[2].mttr_h == Approx(36));
    CHECK(found.system.units[3].must_run_mw == 0);
    CHECK_THROWS_WITH(read_joined("plant,Least (kW)\nx9,5\n\n\n7,some\n", "on: plant", keys),
                      Contains("second.csv:5") && Contains("some"));
}

TEST_CASE("a column of both tables is the first one's, with a warning") {
    const Read found = read_joined("plant,Capacity MW\n7,1\nx9,2\n", "on: plant", "where: {status: OP}");
    CHECK(found.system.units[0].capacity_mw == 100);
    CHECK_THAT(join(found.warnings, "\n"), Contains("second.csv:1") && Contains("Capacity MW is not read"));
}

TEST_CASE("a bad join is refused with its file, line and cause") {
    CHECK_THROWS_WITH(
        read_joined("plant,owner\n7,Alder\n8,Birch\n7,Cedar\n"),
        Contains("second.csv:4") && Contains("second.csv:2") && Contains("Alder") && Contains("Cedar"));
    CHECK_THROWS_WITH(read_joined("code,owner\n7,Alder\n"),
                      Contains("system.yaml:4") && Contains("second.csv has no column \"plant\""));
    CHECK_THROWS_WITH(read_joined("code,owner\n7,Alder\n", "on: code"),
                      Contains("system.yaml:4") && Contains("units.csv has no column \"code\""));
    CHECK_THROWS_WITH(read_joined("plant,owner\n1,Alder\n"),
                      Contains("system.yaml:4") && Contains("no row of"));
    CHECK_THROWS_WITH(read_joined("plant,owner\n7,Alder\n", "sheet: 1"),
                      Contains("system.yaml:4") && Contains("on: COLUMN"));
}

TEST_CASE("a series may be split by a joined column") {
    Files files{{"system.yaml",
                 "units: units.csv\nload:\n  series: {file: load.csv, join: {file: zones.csv, on: node}, by: "
                 "area}\n"},
                {"load.csv", "hour,node,load_mw\n1,n1,5\n1,n2,60\n2,n1,7\n2,n2,80\n"},
                {"zones.csv", "node,area\nn2,South\nn1,North\n"}};
    CHECK(*read(files).system.loads.front().by_zone.find("South") == std::vector<double>{60, 80});
    files["load.csv"] = "date,node,HE 1,HE 2,HE 3\n2024-07-17,n1,5,6,7\n2024-07-17,n2,5,6,7\n";
    CHECK_THROWS_WITH(read(files), Contains("system.yaml:3") && Contains("hours across"));
}

TEST_CASE("a system takes the keys that it lacks from the one that it is based on") {
    Files files{{"base/first.yaml",
                 "name: First\nunits: {file: ../units.csv, where: {status: OP}, defaults: {mttr_h: 9}}\n"
                 "load: {series: ../load.csv}\nbackstop: {price: 100, capacity_mw: 5}\n"},
                {"second.yaml", "based_on: base/first.yaml\nbackstop: {price: 200}\n"},
                {"system.yaml", "based_on: second.yaml\nunits: {defaults: {owner: Alder}}\n"}};
    const Read found = read(files);
    CHECK(found.system.name == "system");
    CHECK(found.owners() == Names{"a:Alder", "b:Alder", "c:Alder"});
    CHECK(found.system.units[0].mttr_h == 9);
    CHECK(found.system.backstop.price == 200);
    CHECK(found.system.backstop.capacity_mw == 5);

    files["system.yaml"] = "based_on: second.yaml\nunits: {file: units.csv}\n";
    CHECK(read(files).system.units.size() == 5);
    files["second.yaml"] = "based_on: base/first.yaml\nbackstop: {price: -1}\n";
    CHECK_THROWS_WITH(read(files), Contains("second.yaml:2"));
    files["second.yaml"] = "based_on: system.yaml\n";
    CHECK_THROWS_WITH(read(files), Contains("circle"));
}
