// The zonal model under transmission: lines, from files to tables. All numbers are synthetic.
#include <algorithm>
#include <catch2/catch.hpp>
#include <map>
#include <numeric>

#include "support/evaluate.hpp"
#include "support/paths.hpp"
#include "support/reliability.hpp"

using namespace meritsweep;
using namespace meritsweep::test;

namespace {

/// Three buses in a ring of equal reactances. Two thirds of what a sends to c take the line ac, as does one
/// third of what b sends. All load is at c, in the zone East.
struct Ring {
    std::map<std::string, std::string> files{
        {"units", "name,bus,capacity_mw,cost_per_mwh,forced_outage_rate\ncoal,a,500,10,0\ngas,b,500,40,0\n"},
        {"load", "hour,West,East\n1,0,90\n2,0,240\n"},
        {"buses", "name,zone,load_share\na,West,3\nb,West,1\nc,East,1\n"},
        {"lines", "name,from,to,reactance,capacity_mw\nab,a,b,1,\nbc,b,c,1,900\nac,a,c,1,100\n"}};
    std::string keys;

    Result clear(std::vector<Setting> settings = {}, const std::string& transmission = "lines",
                 const std::string& model = "zonal") const {
        const Scratch folder;
        for (const auto& [name, content] : files) folder.write(name + ".csv", content);
        const System system = load_system(folder.write(
            "system.yaml",
            "units: units.csv\nload: {series: load.csv}\nnetwork: {buses: buses.csv, lines: lines.csv}\n" +
                keys));
        settings.push_back({"transmission", transmission});
        return BoundModel(model, system)(
            settings,
            {"zonal_price", "zonal_price_statistics", "zonal_generation", "zonal_energy", "zonal_link",
             "zonal_store", "zonal_flow", "zonal_bus", "zonal_line", "zonal_line_flow"});
    }
};

auto about(const std::vector<double>& expected) {
    return Catch::Approx(expected).margin(1e-5);
}

std::vector<double> nodal_prices(const Result& result, double hour) {
    return numbers(result, "zonal_price", "price", {{"hour", hour}});
}

double total(const Result& result, const std::string& table, const std::string& column) {
    const auto values = numbers(result, table, column);
    return std::accumulate(values.begin(), values.end(), 0.0);
}

}  // namespace

TEST_CASE("a full line in a ring lifts a price above the dearest unit's, and earns the rent of all lines") {
    const Result result = Ring().clear();
    CHECK_THAT(nodal_prices(result, 1), about({10, 10, 10}));
    CHECK_THAT(nodal_prices(result, 2), about({10, 40, 70}));
    CHECK_THAT(numbers(result, "zonal_line_flow", "flow_mw"), about({30, -40, 30, 140, 60, 100}));
    CHECK_THAT(numbers(result, "zonal_line", "energy_mwh"), about({70, 170, 160}));
    CHECK_THAT(numbers(result, "zonal_line", "net_energy_mwh"), about({-10, 170, 160}));
    CHECK_THAT(numbers(result, "zonal_line", "congested_h"), about({0, 0, 1}));
    CHECK_THAT(numbers(result, "zonal_line", "congestion_rent"), about({-40 * 30, 140 * 30, 100 * 60}));
    CHECK(headline(result, "zonal_congestion_rent").value() == Approx(240 * 70 - 60 * 10 - 180 * 40));
    CHECK_THAT(numbers(result, "zonal_bus", "highest"), about({10, 40, 70}));
    CHECK_THAT(numbers(result, "zonal_energy", "net_import_mwh"), about({-150, -180, 330}));
    CHECK(numbers(result, "zonal_link", "energy_mwh").empty());
    CHECK(result.notes().empty());
}

TEST_CASE("load that relieves a line has a price below 0, and no price passes the cost of lost load") {
    Ring ring;
    ring.files["units"] =
        "name,bus,capacity_mw,cost_per_mwh,forced_outage_rate\ndear,c,500,100,0\ncheap,b,500,10,0\n";
    ring.files["load"] = "hour,West,East\n1,0,450\n";
    CHECK_THAT(nodal_prices(ring.clear(), 1), about({-80, 10, 100}));

    // Power at a would be worth 2 × 10,000 − 10, but load there could be shed.
    ring.files["units"] = "name,bus,capacity_mw,cost_per_mwh,forced_outage_rate\ncheap,b,500,10,0\n";
    ring.files["lines"] = "from,to,reactance,capacity_mw\nb,a,1,100\nb,c,1,\na,c,1,\n";
    const Result short_of_power = ring.clear();
    CHECK_THAT(nodal_prices(short_of_power, 1), about({10000, 10, 10000}));
    CHECK_THAT(numbers(short_of_power, "zonal_energy", "lost_load_mwh"), about({0, 0, 150}));
}

TEST_CASE("parallel lines share a flow against their reactances, so the first to fill limits both") {
    Ring ring;
    ring.files["lines"] = "from,to,reactance,capacity_mw\na,c,1,90\nc,a,3,500\nb,c,1,\n";
    const Result result = ring.clear();
    CHECK_THAT(numbers(result, "zonal_line_flow", "flow_mw", {{"hour", 2.0}}), about({90, -30, 120}));
    CHECK_THAT(nodal_prices(result, 2), about({10, 40, 40}));
}

TEST_CASE("each island clears alone, also one without units, without load, or without either") {
    Ring ring;
    ring.files["buses"] += "dark,East,1\nidle,West,0\nempty,West,0\nvoid,West,0\n";
    ring.files["units"] += "spare,idle,50,5,0\n";
    ring.files["lines"] += "far,empty,void,1,10\n";
    const Result result = ring.clear();
    CHECK_THAT(nodal_prices(result, 2), about({10, 10, 10, 10000, 0, 0, 0}));
    CHECK(number(result, "zonal_energy", "lost_load_mwh", {{"zone", "dark"}}) == Approx(165));
    CHECK(has_note(result, "a, dark, idle, empty"));
    CHECK_THROWS_WITH(ring.clear({}, "lines", "two_settlement"),
                      Catch::Contains("no path of lines joins bus dark to bus a"));
}

TEST_CASE("a link carries power beside the lines, from and to the buses that it names") {
    Ring ring;
    ring.keys = "links: links.csv";
    ring.files["links"] = "from_bus,to_bus,capacity_mw\na,c,30\nc,a,30\n";
    const Result result = ring.clear();
    CHECK(number(result, "zonal_flow", "flow_mw", {{"link", "a-c"}, {"hour", 2.0}}) == Approx(30));
    CHECK(headline(result, "zonal_cost").value() == Approx(900 + 120 * 10 + 120 * 40));
    CHECK(headline(result, "zonal_congestion_rent").value() == Approx(9000 + 30 * 60));
    CHECK(result.notes().empty());
    // Between zones, such a link adds to the lines that cross the border.
    CHECK(headline(ring.clear({}, "links"), "zonal_cost").value() == Approx(3300));

    SECTION("within a zone") {
        ring.files["links"] = "from_bus,to_bus,capacity_mw\na,b,30\nb,a,30\n";
        CHECK(headline(ring.clear(), "zonal_cost").value() == Approx(900 + 90 * 10 + 150 * 40));
        CHECK(numbers(ring.clear({}, "links"), "zonal_link", "energy_mwh").size() == 2);
    }
    SECTION("or else at the zone's bus with the most load") {
        ring.files["links"] = "from,to,capacity_mw\nWest,East,30\nEast,West,30\n";
        const Result guessed = ring.clear();
        CHECK(headline(guessed, "zonal_cost").value() == Approx(6900));
        CHECK(has_note(guessed, "the start of West-East at a"));
        CHECK(has_note(guessed, "beside the lines"));
    }
    SECTION("and is refused if they do not fit") {
        ring.files["links"] = "from,to,from_bus,capacity_mw\nEast,West,a,30\n";
        CHECK_THROWS_WITH(ring.clear(), Catch::Contains("the bus a is not in it"));
        ring.files["links"] = "from_bus,to_bus,capacity_mw\na,a,30\n";
        CHECK_THROWS_WITH(ring.clear(), Catch::Contains("from a to itself"));
        ring.files["links"] = "from_bus,to_bus,capacity_mw\na,x,30\n";
        CHECK_THROWS_WITH(ring.clear(), Catch::Contains("names the bus x"));
    }
}

TEST_CASE("a link that stands in for lines is not counted beside them, whatever sets its capacity") {
    Ring ring;
    CHECK(has_note(ring.clear({{"link_scale", 2.0}}), "leaves out link_scale"));
    ring.keys = "link_capacity: capacity.csv";
    ring.files["capacity"] = "hour,West-East\n1,500\n2,500\n";
    const Result result = ring.clear();
    CHECK_THAT(nodal_prices(result, 2), about({10, 40, 70}));
    CHECK(has_note(result, "stand in for lines: West-East"));
}

TEST_CASE("without buses, the links keep their limits under transmission: lines") {
    const System system = load_system(source_path("configs/three-zones/system.yaml"));
    BoundModel model("zonal", system);
    const Result result = model({{"transmission", "lines"}});
    CHECK(headline(result, "zonal_cost") == headline(model({}), "zonal_cost"));
    CHECK(headline(result, "zonal_cost") > headline(model({{"transmission", "none"}}), "zonal_cost"));
    CHECK(has_note(result, "no network.buses"));
}

TEST_CASE("a store trades at its own bus's price") {
    Ring ring;
    ring.keys = "storage: storage.csv";
    ring.files["storage"] =
        "name,zone,bus,turbine_mw,pump_mw,energy_mwh\nplaced,,b,5,5,5\nloose,West,,5,5,5\ncity,East,,5,5,5\n";
    const Result result = ring.clear();
    CHECK_THAT(numbers(result, "zonal_store", "earnings"), about({5 * 30, 0, 5 * 60}));
    CHECK(has_note(result, ": loose at a."));
}

TEST_CASE("observations, the adjustment and detail_zones go by zone") {
    Ring ring;
    ring.keys = "zone_prices: prices.csv\nobserved_generation: made.csv";
    ring.files["prices"] = "hour,West,East\n1,11,11\n2,18.5,71\n";
    ring.files["made"] = "zone,technology,energy_mwh\nWest,gas,200\n";
    const Result result = ring.clear({{"detail_zones", "West"}});
    CHECK_THAT(numbers(result, "zonal_price_statistics", "highest"), about({0.75 * 10 + 0.25 * 40, 70}));
    CHECK(headline(result, "zonal_mae").value() == Approx(1));
    CHECK(headline(result, "zonal_generation_mae_mwh").value() == Approx(20));
    CHECK_THAT(nodal_prices(result, 2), about({10, 40}));
    CHECK_THAT(nodal_prices(ring.clear({{"detail_zones", "b"}}), 2), about({40}));
    CHECK_THAT(nodal_prices(ring.clear({{"adjustment", "fitted"}}), 2), about({11, 41, 71}));
}

TEST_CASE("with all that the parameters add, the buses hold what the zones do, and money balances") {
    Ring ring;
    ring.keys = "renewables: {wind: wind.csv}";
    ring.files["wind"] = "hour,b\n1,40\n2,10\n";
    ring.files["load"] = "hour,West,East\n1,60,90\n2,80,290\n";
    std::vector<Setting> added{{"added_wind_mw", 20.0},     {"added_firm_mw", 15.0},
                               {"firm_cost_per_mwh", 5.0},  {"added_battery_mw", 8.0},
                               {"added_load_mw.West", 7.0}, {"load_scale", 0.9}};
    if (const std::string zone = GENERATE("", "West", "East"); !zone.empty())
        added.push_back({"added_zone", zone});

    const Result result = ring.clear(added);
    const double paid =
        headline(result, "zonal_mean_price").value() * total(result, "zonal_energy", "load_mwh");
    double earned = total(result, "zonal_store", "earnings") + total(result, "zonal_generation", "revenue");
    for (const double revenue : numbers(result, "zonal_generation", "revenue", {{"technology", "storage"}}))
        earned -= revenue;
    CHECK(paid - earned > 1000);
    CHECK(paid - earned == Approx(total(result, "zonal_line", "congestion_rent")).epsilon(1e-6));
    CHECK(total(result, "zonal_generation", "energy_mwh") ==
          Approx(total(result, "zonal_energy", "load_mwh") + total(result, "zonal_energy", "pumped_mwh")));

    ring.files["lines"] = "from,to,reactance,capacity_mw\na,b,1,\nb,c,1,\na,c,1,\n";
    const Result by_bus = ring.clear(added);
    const Result by_zone = ring.clear(added, "links");
    CHECK(headline(by_bus, "zonal_cost").value() ==
          Approx(headline(ring.clear(added, "none"), "zonal_cost").value()));
    for (const char* technology : {"wind", "added"}) {
        CHECK_THAT(numbers(by_bus, "zonal_generation", "energy_mwh", {{"technology", technology}}),
                   about(numbers(by_zone, "zonal_generation", "energy_mwh", {{"technology", technology}})));
    }
}

TEST_CASE("the order of buses and lines, and the lines' direction, move no price") {
    Ring ring;
    ring.files["buses"] = "name,zone,load_share\nc,East,1\nb,West,1\na,West,3\n";
    ring.files["lines"] = "name,from,to,reactance,capacity_mw\nac,c,a,1,100\nbc,b,c,1,900\nab,b,a,1,\n";
    const Result result = ring.clear();
    CHECK_THAT(nodal_prices(result, 2), about({70, 40, 10}));
    CHECK_THAT(numbers(result, "zonal_line", "congestion_rent"), about({6000, 4200, -1200}));
}
