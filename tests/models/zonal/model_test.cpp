#include <fmt/format.h>

#include <algorithm>
#include <catch2/catch.hpp>
#include <cmath>
#include <numeric>

#include "support/evaluate.hpp"
#include "support/paths.hpp"

using namespace meritsweep;
using namespace meritsweep::test;

namespace {

using Numbers = std::vector<double>;

/// A system of files that a test writes, cleared with every table wanted.
class Case {
public:
    Case& file(const std::string& name, const std::string& content) {
        folder_.write(name, content);
        return *this;
    }

    Case& units(const std::string& rows, const std::string& more_columns = "") {
        return file("units.csv",
                    "name,zone,capacity_mw,cost_per_mwh,forced_outage_rate" + more_columns + "\n" + rows);
    }

    Case& stores(const std::string& rows) {
        return file("storage.csv", "name,zone,turbine_mw,pump_mw,energy_mwh,efficiency,initial_mwh\n" + rows);
    }

    Result run(const std::string& keys = "", const std::vector<Setting>& settings = {}) {
        const System system =
            load_system(folder_.write("system.yaml", "units: units.csv\nload: {series: load.csv}\n" + keys));
        return BoundModel("zonal", system)(
            settings, {"zonal", "zonal_price", "zonal_price_statistics", "zonal_generation", "zonal_link",
                       "zonal_store", "zonal_flow", "zonal_storage", "zonal_balance"});
    }

private:
    Scratch folder_;
};

Numbers prices(const Result& result, const std::string& zone) {
    return numbers(result, "zonal_price", "price", {{"zone", zone}});
}

auto near(const Numbers& expected) {
    return Catch::Approx(expected).margin(1e-5);
}

double sum(const Numbers& values) {
    return std::accumulate(values.begin(), values.end(), 0.0);
}

}  // namespace

TEST_CASE("a system with no zones is one zone, and a tie takes the price of the last unit needed") {
    const Result result = Case()
                              .units("base,,125,20,0.2\npeak,,50,70,0\n")
                              .file("load.csv", "hour,load_mw\n1,60\n2,100\n3,120\n4,150\n5,160\n6,0\n")
                              .run("backstop: {price: 500}");
    CHECK_THAT(prices(result, "all"), near({20, 20, 70, 70, 500, 0}));
    CHECK(test::headline(result, "zonal_lost_load_mwh") == 10);
    CHECK(number(result, "zonal", "cost") == Approx(460 * 20 + 120 * 70 + 10 * 500).epsilon(1e-9));
}

TEST_CASE("a link joins prices up to its loss, and earns the difference when it is full") {
    Case two;
    two.units("cheap,A,1000,10,0\ndear,B,1000,50,0\n")
        .file("load.csv", "hour,A,B,Empty\n1,100,45,0\n2,100,300,0\n")
        .file("links.csv", "from,to,capacity_mw,loss\nA,B,100,0.1\nB,A,100,0.1\n");
    CHECK_THAT(prices(two.run(), "B"), near({50, 50}));

    const Result linked = two.run("links: links.csv");
    CHECK_THAT(prices(linked, "B"), near({10 / 0.9, 50}));
    CHECK_THAT(prices(linked, "Empty"), near({0, 0}));
    CHECK_THAT(numbers(linked, "zonal_flow", "flow_mw"), near({50, 100, 0, 0}));
    CHECK_THAT(numbers(linked, "zonal_link", "congestion_rent"), near({90 * 50 - 100 * 10, 0}));
    CHECK_THAT(numbers(linked, "zonal_link", "congested_h"), near({1, 0}));

    CHECK_THAT(prices(two.run("links: links.csv", {{"link_scale.A-B", 4.0}}), "B"),
               near({10 / 0.9, 10 / 0.9}));
    two.file("capacity.csv", "hour,A-B\n1,0\n2,400\n");
    CHECK_THAT(prices(two.run("links: links.csv\nlink_capacity: capacity.csv"), "B"), near({50, 10 / 0.9}));
}

TEST_CASE("a lossless link carries power one way at a time") {
    const Result result = Case()
                              .units("cheap,A,1000,10,0\n")
                              .file("load.csv", "hour,A,B\n1,100,30\n")
                              .file("links.csv", "from,to,capacity_mw\nA,B,500\nB,A,500\n")
                              .run("links: links.csv");
    CHECK_THAT(numbers(result, "zonal_flow", "flow_mw"), near({30, 0}));
}

TEST_CASE("a store buys low, sells high, and ends no lower than it began") {
    Case day;
    day.units("base,A,100,10,0\npeak,A,100,60,0\n")
        .file("load.csv", "hour,A\n1,150\n2,40\n3,150\n")
        .stores("battery,A,50,20,100,0.8,4\n");
    const Result result = day.run("storage: storage.csv");
    CHECK(numbers(result, "zonal_storage", "level_mwh").back() == 4);
    CHECK(number(result, "zonal_store", "generated_mwh") == Approx(16));
    CHECK(number(result, "zonal_store", "arbitrage_earnings") == Approx(16 * 60 - 20 * 10));
    CHECK(test::headline(day.run("storage: storage.csv", {{"storage_scale", 2.0}}),
                         "zonal_arbitrage_earnings") == Approx(2 * 760));
    CHECK(headline(day.run("storage: storage.csv", {{"storage_energy_scale.battery", 0.08}}),
                   "zonal_arbitrage_earnings") == Approx(7.68 * 60 + 0.32 * 60 - 10 * 10));
}

TEST_CASE("a reservoir keeps what it can for the dear hour, and spills the rest") {
    const Result result = Case()
                              .units("base,A,100,10,0\npeak,A,100,60,0\n")
                              .file("load.csv", "hour,A\n1,90\n2,190\n")
                              .stores("lake,A,50,0,30,1,0\n")
                              .file("inflow.csv", "hour,lake\n1,100\n2,0\n")
                              .run("storage: storage.csv\ninflow: inflow.csv");
    CHECK_THAT(numbers(result, "zonal_storage", "turbine_mw"), near({50, 30}));
    CHECK_THAT(numbers(result, "zonal_storage", "spill_mwh"), near({20, 0}));
    CHECK(number(result, "zonal_store", "earnings") == Approx(50 * 10 + 30 * 60));
    CHECK(number(result, "zonal_store", "arbitrage_earnings") == Approx(2300 - 80 * 35));
}

TEST_CASE("bids rise over the installed capacity, as in equation 10") {
    const Result result = Case()
                              .units("gas,A,100,40,0.2,2\n", ",count")
                              .file("load.csv", "hour,A\n1,50\n2,150\n")
                              .run("", {{"bid_spread", 0.3}});
    CHECK_THAT(prices(result, "A"), near({28 + 24 * 0.25, 28 + 24 * 0.75}));
    CHECK(number(result, "zonal", "cost") == Approx((28 + 12 * 0.25) * 50 + (28 + 12 * 0.75) * 150));
    CHECK(number(result, "zonal", "operating_cost") == Approx(200 * 40));
}

TEST_CASE("surplus is curtailed at a negative price, and wind captures less than the mean") {
    const Result result = Case()
                              .units("heat,A,100,30,0,40\n", ",must_run_mw")
                              .file("load.csv", "hour,A\n1,100\n2,100\n3,30\n")
                              .file("wind.csv", "hour,wind_mw\n1,20\n2,90\n3,0\n")
                              .run("renewables: {wind: wind.csv}", {{"curtailment_cost", 6.0}});
    CHECK_THAT(prices(result, "A"), near({30, -6, -6}));
    CHECK_THAT(numbers(result, "zonal_balance", "curtailed_mw"), near({0, 30, 10}));
    CHECK(test::headline(result, "zonal_wind_capture_price") == Approx((20 * 30 - 60 * 6) / 80.0));
    CHECK(test::headline(result, "zonal_daily_spread") == Approx(36));
    CHECK(test::headline(result, "zonal_volatility") == Approx(18));
}

TEST_CASE("fuel, CO2, availability and must-run change by the hour") {
    Case hours;
    hours.units("coal,A,100,,0,coal,2,1\nimports,A,500,90,0,,,\n", ",fuel,heat_rate,co2_t_per_mwh")
        .file("load.csv", "hour,A\n1,80\n2,80\n3,80\n4,80\n")
        .file("fuel.csv", "hour,coal\n1,10\n2,15\n3,10\n4,10\n")
        .file("co2.csv", "hour,co2_price\n1,5\n2,25\n3,5\n4,5\n")
        .file("available.csv", "hour,coal\n1,1\n2,1\n3,0.5\n4,1\n")
        .file("must.csv", "hour,imports\n1,0\n2,0\n3,0\n4,30\n");
    const std::string keys =
        "fuel_prices: fuel.csv\nco2_price: co2.csv\navailability: available.csv\nmust_run: must.csv\n";
    const Result result = hours.run(keys);
    CHECK_THAT(prices(result, "A"), near({25, 55, 90, 25}));
    CHECK(test::headline(result, "zonal_co2_t") == Approx(80 + 80 + 50 + 50));
    CHECK_THAT(prices(hours.run(keys + "co2_surcharge: {A: 1}", {{"co2_price", 65.0}}), "A"),
               near({86, 90, 90, 86}));
    CHECK_THAT(prices(hours.run(keys, {{"co2_scale", 0.0}, {"hours", "2-3"}}), "A"), near({30, 90}));
}

TEST_CASE("the adjustment is added to the prices, and a fit finds it again") {
    // January and February. Net demand is one standard deviation below or above its mean.
    std::string load = "hour,A\n";
    std::string observed = "hour,A\n";
    for (int hour = 1; hour <= 59 * 24; ++hour) {
        load += fmt::format("{},{}\n", hour, hour % 2 == 1 ? 40 : 60);
        observed += fmt::format("{},{}\n", hour, 30 + (hour % 2 == 1 ? -6 : 6) + (hour <= 31 * 24 ? 2 : 5));
    }
    Case months;
    months.units("gas,A,100,30,0\n").file("load.csv", load).file("observed.csv", observed);
    const std::string keys = "zone_prices: observed.csv";

    const Result given = months.run(keys, {{"adjustment_slope", 6.3}, {"adjustment_intercept", 6.04}});
    CHECK(prices(given, "A")[0] == Approx(30 - 6.3 + 6.04));
    CHECK(prices(given, "A")[1] == Approx(30 + 6.3 + 6.04));
    CHECK(test::headline(given, "zonal_cost") == Approx(30 * 50 * 59 * 24));

    const Result odd = months.run(keys, {{"adjustment", "fitted_odd_months"}});
    CHECK(test::headline(odd, "zonal_adjustment_slope") == Approx(6));
    CHECK(test::headline(odd, "zonal_adjustment_intercept") == Approx(2));
    CHECK(test::headline(odd, "zonal_even_month_mae") == Approx(3));
    CHECK(test::headline(odd, "zonal_mae") == Approx(3 * 28 / 59.0));
    CHECK(test::headline(odd, "zonal_daily_mae") == Approx(3 * 28 / 59.0));
    CHECK(test::headline(months.run(keys, {{"adjustment", "fitted"}}), "zonal_adjustment_intercept") ==
          Approx((2 * 31 + 5 * 28) / 59.0));
    CHECK_THROWS_WITH(months.run("", {{"adjustment", "fitted"}}), Catch::Contains("Add zone_prices"));
}

TEST_CASE("in the shipped example, what load pays is what plants and links earn") {
    const System system = load_system(source_path("configs/three-zones/system.yaml"));
    BoundModel model("zonal", system);
    const std::vector<std::string> tables{"zonal_price", "zonal_balance", "zonal_generation", "zonal_link"};
    const Result result = model({{"bid_spread", 0.3}}, tables);
    const Numbers price = numbers(result, "zonal_price", "price");
    const auto paid_for = [&](const char* column) {
        const Numbers mw = numbers(result, "zonal_balance", column);
        return std::inner_product(mw.begin(), mw.end(), price.begin(), 0.0);
    };
    CHECK(paid_for("load_mw") + paid_for("pump_mw") ==
          Approx(sum(numbers(result, "zonal_generation", "revenue")) +
                 sum(numbers(result, "zonal_link", "congestion_rent")))
              .epsilon(1e-7));

    model({{"link_scale", 2.0}});
    model({{"bid_spread", 0.3}, {"adjustment_slope", 5.0}});
    CHECK(model({{"bid_spread", 0.3}}, tables).table("zonal_price")->json() ==
          result.table("zonal_price")->json());
    CHECK(numbers(model({{"detail_zones", "South"}}, tables), "zonal_price", "price").size() == 168);
}

TEST_CASE("where nothing names a zone, the columns of a renewable series add up") {
    Case farms;
    farms.units("gas,,100,50,0\n").file("wind.csv", "hour,ridge,shore\n1,10,20\n");
    const Result result = farms.file("load.csv", "hour,load_mw\n1,80\n").run("renewables: {wind: wind.csv}");
    CHECK(number(result, "zonal", "cost") == Approx(50 * 50));
    CHECK(number(result, "zonal_generation", "energy_twh", {{"technology", "wind"}}) == Approx(30e-6));
    CHECK_THROWS_WITH(farms.file("load.csv", "hour,ridge\n1,80\n").run("renewables: {wind: wind.csv}"),
                      Catch::Contains("zone shore"));
}

TEST_CASE("linked zones share lost load by their loads, and a note says so") {
    Case shortage;
    shortage.units("gas,A,100,50,0\n").file("load.csv", "hour,A,B\n1,80,80\n");
    shortage.file("links.csv", "from,to,capacity_mw\nA,B,100\nB,A,100\n");
    const auto is_noted = [&](double load_scale) {
        const Result result = shortage.run("links: links.csv", {{"load_scale", load_scale}});
        return std::ranges::any_of(result.notes(),
                                   [](const std::string& note) { return note.starts_with("Lost load"); });
    };
    CHECK_THAT(numbers(shortage.run("links: links.csv"), "zonal_balance", "lost_load_mw"), near({30, 30}));
    CHECK(is_noted(1));
    CHECK_FALSE(is_noted(0.5));
}

TEST_CASE("no parameter is lost on a market that was cleared before") {
    const System system = load_system(source_path("configs/three-zones/system.yaml"));
    const std::vector<std::string> tables{"zonal", "zonal_price", "zonal_storage"};
    BoundModel used("zonal", system);
    for (const Setting& change : std::vector<Setting>{{"bid_spread", 0.3},
                                                      {"curtailment_cost", 5.0},
                                                      {"co2_price", 80.0},
                                                      {"co2_scale", 2.0},
                                                      {"link_scale.South", 2.0},
                                                      {"storage_scale", 2.0},
                                                      {"storage_energy_scale", 2.0},
                                                      {"inflow_scale", 0.5},
                                                      {"load_scale", 1.1},
                                                      {"wind_scale", 2.0},
                                                      {"solar_scale", 2.0},
                                                      {"cost_scale.gas", 2.0},
                                                      {"capacity_scale", 0.9},
                                                      {"outage_scale", 2.0},
                                                      {"hours", "25-72"},
                                                      {"adjustment_slope", 5.0}}) {
        CAPTURE(change.name);
        const Result before = used({}, tables);
        const Result after = used({change}, tables);
        const Result fresh = BoundModel("zonal", system)({change}, tables);
        CHECK(after.table("zonal_price")->json() != before.table("zonal_price")->json());
        for (const auto& table : tables) CHECK(after.table(table)->json() == fresh.table(table)->json());
    }
}

TEST_CASE("bad input is refused with its file and line") {
    Case bad;
    bad.units("coal,A,100,30,0\n").file("load.csv", "hour,A,B\n1,10,10\n2,10,10\n");
    const auto refused = [&](const std::string& keys, const std::string& place, const std::string& cause) {
        CAPTURE(keys, cause);
        CHECK_THROWS_WITH(bad.run(keys), Catch::Contains(place) && Catch::Contains(cause));
    };
    const auto link_refused = [&](const std::string& row, const std::string& cause) {
        bad.file("links.csv", "from,to,capacity_mw,loss\nA,B,10,0\n" + row);
        refused("links: links.csv", "links.csv:3", cause);
    };
    link_refused("B,C,10,0", "zone C");
    link_refused("B,B,10,0", "to itself");
    link_refused("A,B,10,0", "already a link A-B");
    link_refused("B,A,-10,0", "capacity_mw");
    link_refused("B,A,10,1", "loss");

    bad.stores("lake,A,10,0,100,1,101\n");
    refused("storage: storage.csv", "storage.csv:2", "initial_mwh");
    bad.stores("lake,C,10,0,100,1,0\n");
    refused("storage: storage.csv", "storage.csv:2", "zone C");
    bad.stores("lake,A,10,0,100,1,0\n").file("series.csv", "hour,lak\n1,1\n2,1\n");
    refused("storage: storage.csv\ninflow: series.csv", "system.yaml:4", "Did you mean lake?");
    refused("renewables: {wind: series.csv}", "system.yaml:3", "zone lak");
    refused("co2_surcharge: {C: 20}", "system.yaml:3", "zone C");
    refused("zone_prices: series.csv", "system.yaml:3", "no zone is called lak");
    bad.file("series.csv", "hour,coal\n1,0.5\n2,101\n");
    refused("must_run: series.csv", "series.csv:3", "100");
    refused("availability: series.csv", "series.csv:3", "coal");

    CHECK_THROWS_WITH(bad.run("", {{"link_scale.A", 2.0}}), Catch::Contains("no such link"));
    CHECK_THROWS_WITH(bad.run("", {{"detail_zones", "A,C"}}), Catch::Contains("names \"C\""));

    bad.units("coal,A,100,30,0\ngas,D,100,30,0\n");
    refused("", "units.csv:3", "zone D");
    bad.units("coal,,100,30,0\n");
    refused("", "units.csv:2", "no zone");
    bad.units("coal,A,100,30,0,101\n", ",must_run_mw");
    refused("", "units.csv:2", "must_run_mw");
}

TEST_CASE("models of one node do not mind units outside the load's zones") {
    const Scratch folder;
    folder.write("units.csv",
                 "name,zone,capacity_mw,cost_per_mwh,forced_outage_rate\ncoal,Elsewhere,100,30,0.1\n");
    folder.write("load.csv", "hour,A,B\n1,10,10\n");
    const System system =
        load_system(folder.write("system.yaml", "units: units.csv\nload: {series: load.csv}\n"));
    CHECK(headline(BoundModel("adequacy", system)({}), "lole_h") == Approx(0.1));
}
