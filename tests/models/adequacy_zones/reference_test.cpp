#include <catch2/catch.hpp>
#include <cmath>

#include "models/adequacy_zones/grids.hpp"
#include "support/evaluate.hpp"
#include "support/paths.hpp"
#include "support/program.hpp"
#include "support/reliability.hpp"

using namespace meritsweep;
using namespace meritsweep::test;

namespace {

void check_within_error(const Result& result, const std::string& column, double expected) {
    CAPTURE(column);
    const double error = figure(result, "adequacy_" + column + "_se");
    CHECK(figure(result, column) == Approx(expected).epsilon(0).margin(4 * error));
    CHECK(error < 0.04 * expected);
}

void check_zone_within_error(const Result& result, const std::string& zone, const std::string& column,
                             double expected) {
    CAPTURE(zone, column);
    CHECK(of_zone(result, zone, column) ==
          Approx(expected).epsilon(0).margin(4 * of_zone(result, zone, column + "_se")));
}

/// The test systems of NREL's PRAS, from its TestData.jl, with the results that it states. Whatever can fail
/// does so in a tenth of the hours, independently.
struct PrasTestSystem : Scratch {
    System with(const std::string& load, const std::string& units, const std::string& more) const {
        write("load.csv", load);
        write("units.csv", "name,zone,capacity_mw,cost_per_mwh,forced_outage_rate\n" + units);
        return load_system(write("system.yaml", "units: units.csv\nload: {series: load.csv}\n" + more));
    }

    void write_line(const std::string& mw) const {
        write("links.csv",
              "from,to,capacity_mw,forced_outage_rate\nA,B," + mw + ",0.1\nB,A," + mw + ",0.1\n");
    }

    void write_store(const std::string& zone) const {
        write("storage.csv", "name,zone,turbine_mw,pump_mw,energy_mwh,forced_outage_rate\nstore," + zone +
                                 ",10,10,10,0.1\n");
    }
};

constexpr double pras_years = 200000;

System two_rts_areas() {
    return load_system(source_path("configs/ieee-rts-79/two-areas.yaml"));
}

}  // namespace

TEST_CASE("PRAS's three zones") {
    const PrasTestSystem files;
    files.write("firm.csv", "hour,A,B,C\n1,4,6,2\n2,3,5,1\n3,2,3,2\n4,3,4,1\n");
    files.write(
        "availability.csv",
        "hour,c1,c2\n1,0.6666666666666667,0.8\n2,0.6666666666666667,0.8\n3,1,1\n4,0.6666666666666667,0.8\n");
    files.write("links.csv", "from,to,capacity_mw\nA,B,8\nB,A,8\nA,C,8\nC,A,8\nB,C,8\nC,B,8\n");
    const System system =
        files.with("hour,A,B,C\n1,19,20,22\n2,20,21,21\n3,21,21,23\n4,20,22,22\n",
                   "a,A,10,0,0.1\nb1,B,10,0,0.1\nb2,B,10,0,0.1\nc1,C,15,0,0.1\nc2,C,25,0,0.1\n",
                   "renewables: {other: firm.csv}\navailability: availability.csv\nlinks: links.csv\n");
    const Result limited = simulated_across_links(system, pras_years);
    check_within_error(limited, "lole_h", 1.3756);
    check_within_error(limited, "eens_mwh", 12.12885);

    const Result unlimited = simulated_across_links(system, pras_years, {{"link_scale", 100.0}});
    check_within_error(unlimited, "lole_h", 1.17877);
    check_within_error(unlimited, "eens_mwh", 11.73276);
    const Result one_node = BoundModel("adequacy", system)({});
    CHECK(as_printed(figure(one_node, "lole_h"), "1.17877") == "1.17877");
    CHECK(as_printed(figure(one_node, "eens_mwh"), "11.73276") == "11.73276");
}

TEST_CASE("PRAS's failing link") {
    const PrasTestSystem files;
    files.write_line("8");
    const System system =
        files.with("hour,A,B\n1,8,9\n", "a,A,15,0,0.1\nb,B,15,0,0.1\n", "links: links.csv\n");
    const Result exact = exact_across_links(system);
    CHECK(figure(exact, "lole_h") == Approx(0.19).epsilon(1e-12));
    CHECK(figure(exact, "eens_mwh") == Approx(0.647).epsilon(1e-12));
    CHECK_THAT(numbers(exact, "adequacy_zones", "lole_h"),
               Catch::Approx(std::vector{0.1, 0.1}).epsilon(1e-12));
    CHECK_THAT(numbers(exact, "adequacy_zones", "eens_mwh"),
               Catch::Approx(std::vector{0.314, 0.333}).epsilon(1e-12));

    const Result drawn = simulated_across_links(system, pras_years);
    check_within_error(drawn, "lole_h", 0.19);
    check_within_error(drawn, "eens_mwh", 0.647);
    check_zone_within_error(drawn, "A", "eens_mwh", 0.314);
    check_zone_within_error(drawn, "B", "eens_mwh", 0.333);
}

TEST_CASE("PRAS's failing store") {
    const PrasTestSystem files;
    files.write_store("A");
    const System system = files.with("hour,A\n1,8\n2,9\n", "a,A,10,0,0.1\n", "storage: storage.csv\n");
    const Result drawn = simulated_across_links(system, pras_years);
    check_within_error(drawn, "lole_h", 0.2);
    check_within_error(drawn, "eens_mwh", 1.5542);
}

TEST_CASE("PRAS's failing store behind a failing link") {
    const PrasTestSystem files;
    files.write_line("15");
    files.write_store("B");
    const System system =
        files.with("hour,A,B\n1,8,6\n2,9,7\n", "a,A,25,0,0.1\n", "links: links.csv\nstorage: storage.csv\n");
    const Result drawn = simulated_across_links(system, pras_years);
    check_within_error(drawn, "lole_h", 0.320951);
    check_within_error(drawn, "eens_mwh", 3.179289);
}

TEST_CASE("two RTS-79 areas have the reference's digits") {
    struct Row {
        double tie_mw;
        std::string area_lole_h, area_eens_mwh, either_lole_h, either_lole_days;
    };
    // Computed independently; the first row, and the last one's figures for either area, are also published.
    const std::vector<Row> rows{{0, "9.394175", "1176.298", "18.622562", "2.701787"},
                                {100, "4.497744", "527.499", "8.829700", "1.348991"},
                                {300, "1.102509", "124.309", "2.039230", "0.361390"},
                                {600, "0.489733", "61.559", "0.813678", "0.172342"},
                                {1e6, "0.475222", "60.453", "0.784656", "0.167889"}};
    const System system = two_rts_areas();
    for (const Row& row : rows) {
        CAPTURE(row.tie_mw);
        const Result result = exact_across_links(system, {{"link_scale", row.tie_mw / 100}});
        for (const Zone& area : system.zones) {
            CHECK(as_printed(of_zone(result, area.name, "lole_h"), row.area_lole_h) == row.area_lole_h);
            CHECK(as_printed(of_zone(result, area.name, "eens_mwh"), row.area_eens_mwh) == row.area_eens_mwh);
        }
        CHECK(as_printed(figure(result, "lole_h"), row.either_lole_h) == row.either_lole_h);
        CHECK(as_printed(figure(result, "lole_days"), row.either_lole_days) == row.either_lole_days);
    }
}

TEST_CASE("simulated years of two RTS-79 areas agree with exact") {
    System system = two_rts_areas();
    std::vector<Setting> settings;
    SECTION("with the firm tie") {}
    SECTION("with a failing line beside it, an uncertain load and some of the hours") {
        add_line(system, 0, 1, 200, {.rate = 0.2, .mttr_h = 30});
        settings = {{"load_uncertainty", 0.03}, {"hours", "7001-8736"}, {"added_load_mw.B", 150.0}};
    }
    SECTION("with cold snaps that treble the outage rates in one area") {
        for (Unit& unit : system.units) {
            std::vector<double> rates(system.timeline().hours, unit.outage_rate);
            for (std::size_t hour = 0; hour < rates.size(); ++hour) rates[hour] *= hour % 500 < 60 ? 3 : 1;
            if (unit.zone == 0) unit.outage_rates = shared_series(rates);
        }
    }
    const Result exact = exact_across_links(system, settings);
    const Result drawn = simulated_across_links(system, 8000, settings);
    for (const char* column : {"lole_h", "lole_days", "eens_mwh"}) {
        check_within_error(drawn, column, figure(exact, column));
        for (const Zone& area : system.zones)
            check_zone_within_error(drawn, area.name, column, of_zone(exact, area.name, column));
    }
    for (const Link& link : system.links) {
        CHECK(of_link(drawn, link.name, "full_h") == Approx(of_link(exact, link.name, "full_h"))
                                                         .epsilon(0)
                                                         .margin(4 * of_link(drawn, link.name, "full_h_se")));
    }
}

TEST_CASE("the standard errors of zones and links are the scatter over seeds") {
    System system =
        system_of_zones({{.name = "a", .capacity_mw = 50, .outage_rate = 0.1, .mttr_h = 5},
                         {.name = "b", .capacity_mw = 40, .outage_rate = 0.2, .mttr_h = 3, .zone = 1},
                         {.name = "c", .capacity_mw = 30, .outage_rate = 0.1, .mttr_h = 8, .zone = 2}},
                        {{30, 35, 40, 20}, {20, 30, 10, 25}, {10, 20, 25, 15}});
    add_line(system, 0, 1, 10, {.rate = 0.2, .mttr_h = 4});
    add_line(system, 1, 2, 15);
    constexpr int seeds = 300;
    std::vector<Result> results;
    results.reserve(seeds);
    for (int seed = 1; seed <= seeds; ++seed)
        results.push_back(simulated_across_links(system, 300, {{"seed", double(seed)}}));

    const auto check_scatter = [&](const std::string& table, const std::string& column, std::size_t row) {
        CAPTURE(table, column, row);
        double sum = 0;
        double squares = 0;
        double stated = 0;
        for (const Result& result : results) {
            const double value = numbers(result, table, column).at(row);
            sum += value;
            squares += value * value;
            stated += std::pow(numbers(result, table, column + "_se").at(row), 2) / seeds;
        }
        const double scatter = (squares - sum * sum / seeds) / (seeds - 1);
        CHECK(std::sqrt(scatter / stated) == Approx(1).margin(4 / std::sqrt(2.0 * seeds)));
    };
    for (std::size_t zone = 0; zone < system.zones.size(); ++zone) {
        for (const char* column : {"lole_h", "lole_days", "eens_mwh"})
            check_scatter("adequacy_zones", column, zone);
    }
    for (std::size_t link = 0; link < system.links.size(); ++link)
        check_scatter("adequacy_links", "full_h", link);
}

TEST_CASE("a zone that is short in every hour behind a small link is not hidden") {
    const Scratch files;
    files.write("units.csv",
                "name,count,capacity_mw,cost_per_mwh,forced_outage_rate,zone\n"
                "coal,3,200,30,0.08,N\nccgt,3,150,50,0.05,N\nturbine,4,50,95,0.07,S\n");
    files.write("load.csv", "hour,N,S\n1,300,400\n2,450,500\n3,500,500\n");
    files.write("links.csv", "from,to,capacity_mw\nN,S,50\nS,N,50\n");
    const System system = load_system(
        files.write("system.yaml", "units: units.csv\nload: {series: load.csv}\nlinks: links.csv\n"));
    for (const Result& result : {exact_across_links(system), simulated_across_links(system, 100)}) {
        CHECK(figure(result, "lole_h") == Approx(3));
        CHECK(of_zone(result, "S", "lole_h") == Approx(3));
    }

    const Finished run = run_meritsweep(
        {"run", files.write("job.yaml", "system: system.yaml\nmodels: [adequacy]\nfigures: []\n"), "--out",
         files.path("out")});
    REQUIRE(run.exit_code == 0);
    CHECK_THAT(run.out + run.err, Catch::Contains("links") && Catch::Contains("transmission"));
}
