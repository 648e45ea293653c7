// Ties, and the balances of energy and money. All numbers are synthetic.
#include <fmt/format.h>

#include <algorithm>
#include <catch2/catch.hpp>
#include <numeric>

#include "numerics/random.hpp"
#include "support/evaluate.hpp"
#include "support/paths.hpp"

using namespace meritsweep;
using namespace meritsweep::test;

namespace {

const std::vector<std::string> balance_tables{"zonal",         "zonal_price",    "zonal_generation",
                                              "zonal_link",    "zonal_store",    "zonal_energy",
                                              "zonal_balance", "zonal_dispatch", "zonal_storage"};

double column_total(const Result& result, const char* table, const char* column,
                    const std::vector<Setting>& where = {}) {
    const auto values = numbers(result, table, column, where);
    return std::accumulate(values.begin(), values.end(), 0.0);
}

/// A market by the texts of its files.
struct MarketTexts {
    std::string units;
    std::string load;
    std::string wind;
    std::string stores;
    std::string inflow;
    std::string links;

    Result clear(const std::vector<Setting>& settings = {}) const {
        const Scratch folder;
        std::string keys;
        const auto add = [&](const char* key, const char* header, const std::string& rows) {
            if (rows.empty()) return;
            const std::string file = folder.write(std::to_string(keys.size()) + ".csv", header + rows);
            keys += fmt::format(fmt::runtime(key), file) + "\n";
        };
        add("units: {}",
            "name,zone,technology,capacity_mw,cost_per_mwh,forced_outage_rate,co2_t_per_mwh,must_run_mw\n",
            units);
        add("load: {{series: {}}}", "", load);
        add("renewables: {{wind: {}}}", "", wind);
        add("storage: {}", "name,zone,turbine_mw,pump_mw,energy_mwh,efficiency,initial_mwh\n", stores);
        add("inflow: {}", "", inflow);
        add("links: {}", "name,from,to,capacity_mw,loss\n", links);
        const System system = load_system(folder.write("system.yaml", keys + "backstop: {price: 500}\n"));
        return BoundModel("zonal", system)(settings, balance_tables);
    }
};

const std::vector<std::string> zone_names{"A", "B", "C"};
const std::vector<std::string> technologies{"coal", "gas", "waste"};

/// Few costs and round sizes, so that much ties. With `reshaped`, the same market in other rows.
MarketTexts tied_market(std::uint64_t seed, bool reshaped) {
    Random random(seed);
    Random shaping = Random(seed).of("shape");
    const auto one_of = [&](const std::vector<double>& values) {
        return values[random.index(values.size())];
    };
    const auto rows_of = [&](std::size_t count, const auto& draw) {
        std::vector<std::string> rows;
        for (std::size_t i = 0; i < count; ++i) {
            const auto row = draw(i);
            if (reshaped && shaping.index(2) == 0) {
                rows.insert(rows.end(),
                            {fmt::format("a{}{}", i, row(0.25)), fmt::format("b{}{}", i, row(0.75))});
            } else {
                rows.push_back(fmt::format("c{}{}", i, row(1)));
            }
        }
        for (std::size_t i = rows.size(); reshaped && i > 1; --i)
            std::swap(rows[i - 1], rows[shaping.index(i)]);
        return std::accumulate(rows.begin(), rows.end(), std::string());
    };
    const auto series = [&](const std::string& header, std::size_t columns,
                            const std::vector<double>& levels) {
        std::string text = "hour," + header + "\n";
        for (int hour = 1; hour <= 5; ++hour) {
            text += std::to_string(hour);
            for (std::size_t column = 0; column < columns; ++column)
                text += fmt::format(",{}", one_of(levels));
            text += "\n";
        }
        return text;
    };
    MarketTexts market;
    market.load = series("A,B,C", 3, {0, 20, 60, 100, 250});
    market.wind = series("A,B,C", 3, {0, 0, 40, 200});
    market.units = rows_of(3 + random.index(6), [&](std::size_t /*i*/) {
        const std::size_t kind = random.index(3);
        return [kind, zone = zone_names[random.index(3)], mw = one_of({40, 100, 200}),
                cost = one_of({-20, 0, 30, 30, 30, 60}), must_run = one_of({0, 0, 0, 0.5, 1})](double share) {
            return fmt::format(",{},{},{},{},0,0.{},{}\n", zone, technologies[kind], share * mw, cost,
                               2 + 3 * kind, share * mw * must_run);
        };
    });
    market.stores = rows_of(random.index(4), [&](std::size_t /*i*/) {
        return [zone = zone_names[random.index(3)], mw = one_of({20, 40}), mwh = one_of({20, 120}),
                efficiency = one_of({1, 0.8}), full = one_of({0, 0.5, 1})](double share) {
            return fmt::format(",{0},{1},{1},{2},{3},{4}\n", zone, share * mw, share * mwh, efficiency,
                               share * mwh * full);
        };
    });
    if (seed % 3 == 0) {
        market.stores += "dam,B,30,0,100,1,100\n";
        market.inflow = series("dam", 1, {0, 10, 80});
    }
    market.links = rows_of(random.index(7), [&](std::size_t i) {
        return [i, mw = one_of({20, 400}), loss = one_of({0, 0, 0.05})](double share) {
            return fmt::format(",{},{},{},{}\n", zone_names[(i / 2 + i % 2) % 3],
                               zone_names[(i / 2 + 1 - i % 2) % 3], share * mw, loss);
        };
    });
    return market;
}

std::vector<Setting> tied_settings(std::uint64_t seed) {
    return {{"curtailment_cost", seed % 2 == 0 ? 0.0 : 20.0}, {"bid_spread", seed % 5 == 0 ? 0.3 : 0.0}};
}

TEST_CASE("equal costs share by capacity, after renewables, in a zone and between zones") {
    MarketTexts market{.units = "coal,A,coal,1000,30,0,0.9,0\n", .load = "hour,A\n1,600\n"};
    for (int i = 0; i < 10; ++i) market.units += fmt::format("gas{},A,gas,100,30,0,0.4,0\n", i);
    const Result rows = market.clear();
    CHECK(number(rows, "zonal_generation", "energy_mwh", {{"technology", "coal"}}) == 300);
    CHECK(headline(rows, "zonal_co2_t") == 390);

    const Result linked = MarketTexts{.units = "coal,A,coal,300,30,0,0.9,0\ngas,B,gas,100,30,0,0.4,0\n",
                                      .load = "hour,A,B\n1,0,200\n",
                                      .links = "ab,A,B,1000,0\nba,B,A,1000,0\n"}
                              .clear();
    CHECK(number(linked, "zonal_generation", "energy_mwh", {{"technology", "coal"}}) ==
          Approx(150).epsilon(1e-7));

    const Result free =
        MarketTexts{
            .units = "hydro,A,hydro,100,0,0,0,0\n", .load = "hour,A\n1,80\n", .wind = "hour,A\n1,50\n"}
            .clear();
    CHECK(headline(free, "zonal_curtailed_mwh") == 0);
    CHECK(number(free, "zonal_generation", "energy_mwh", {{"technology", "hydro"}}) == 30);
}

TEST_CASE("free energy is not burnt on lossy links or in stores, whatever their size") {
    const MarketTexts chain{
        .units = "gas,C,gas,100,40,0,0,0\n",
        .load = "hour,A,B,C\n1,100,100,100\n",
        .wind = "hour,A\n1,900\n",
        .stores = GENERATE("", "battery,C,50,50,20,0.8,20\n"),
        .links = "ab,A,B,1000,0.02\nba,B,A,1000,0.02\nbc,B,C,1000,0.02\ncb,C,B,1000,0.02\n"};
    for (const double scale : {1.0, 10.0, 1e6}) {
        CAPTURE(scale, chain.stores);
        const Result result = chain.clear({{"link_scale", scale}});
        CHECK(headline(result, "zonal_curtailed_mwh") ==
              Approx(800 - (100 + 100 / 0.98) / 0.98).epsilon(1e-7));
        CHECK(number(result, "zonal_link", "energy_mwh", {{"link", "cb"}}) == Approx(0).margin(1e-5));
    }
}

TEST_CASE("power does not circle round a mesh without losses, and takes the fewest links") {
    MarketTexts ring{
        .units = "a,A,gas,500,30,0,0,0\nb,B,gas,500,30,0,0,0\nc,C,gas,500,30,0,0,0\n",
        .load = "hour,A,B,C\n1,100,100,100\n",
        .links = "ab,A,B,3000,0\nbc,B,C,3000,0\nca,C,A,3000,0\nba,B,A,2000,0\ncb,C,B,2000,0\nac,A,C,60,0\n"};
    CHECK(column_total(ring.clear(), "zonal_link", "energy_mwh") == Approx(0).margin(1e-3));
    ring.units = "a,A,gas,500,30,0,0,0\n";
    const std::vector<double> flows{140, 40, 0, 0, 0, 60};
    CHECK_THAT(numbers(ring.clear(), "zonal_link", "energy_mwh"), Catch::Approx(flows).margin(1e-5));
}

TEST_CASE("a placeholder sets the price by its first MW, and shares by its true size") {
    const Result margin = MarketTexts{.units = "coal,A,coal,50000,30,0,0,0\nimports,A,gas,1e9,200,0,0,0\n",
                                      .load = "hour,A\n1,50000.1\n2,50000.1\n",
                                      .stores = GENERATE("", "s,A,2,1e9,7,1,0\n", "s,A,1e9,1e9,1e9,1,0\n")}
                              .clear();
    CHECK(headline(margin, "zonal_mean_price") == Approx(200).epsilon(1e-4));

    const Result tied = MarketTexts{.units = "a,A,gas,1e9,50,0,0,0\nb,B,coal,5000,50,0,1,0\n",
                                    .load = "hour,A,B\n1,100,100\n",
                                    .links = "ab,A,B,500,0\nba,B,A,500,0\n"}
                            .clear();
    CHECK(headline(tied, "zonal_co2_t") == Approx(0.001).margin(0.01));
}

TEST_CASE("a placeholder is used as far as it pays, and fails the point if that has no end") {
    MarketTexts market{.units = "a,A,gas,1e9,10,0,0,0\n",
                       .load = "hour,A,B\n1,100,100\n",
                       .wind = "hour,A\n1,300\n",
                       .links = "ab,A,B,1e9,0.001\nba,B,A,1e9,0.001\n"};
    CHECK(headline(market.clear({{"curtailment_cost", 20.0}}), "zonal_cost") == Approx(0).margin(1e-3));
    market.units = "a,A,gas,1e9,-30,0,0,0\n";
    CHECK_THROWS_WITH(market.clear(), Catch::Contains("the size of the link"));
}

TEST_CASE("a full battery spills nothing") {
    const Result result = MarketTexts{.units = "gas,A,gas,100,40,0,0,0\n",
                                      .load = "hour,A\n1,100\n2,100\n3,100\n",
                                      .wind = "hour,A\n1,200\n2,200\n3,200\n",
                                      .stores = "battery,A,50,50,20,1,20\n"}
                              .clear({{"curtailment_cost", 65.0}});
    CHECK(number(result, "zonal_store", "spill_mwh") == 0);
    CHECK(number(result, "zonal_store", "earnings") == Approx(0).margin(1e-4));
    CHECK(headline(result, "zonal_curtailed_mwh") == 300);
    CHECK(headline(result, "zonal_cost") == 19500);
}

TEST_CASE("must-run output that is thrown away is not generation") {
    const Result result =
        MarketTexts{.units = "nuclear,A,nuclear,100,10,0,0,100\n", .load = "hour,A\n1,60\n"}.clear(
            {{"curtailment_cost", 25.0}});
    CHECK(number(result, "zonal_generation", "energy_mwh") == 60);
    CHECK(number(result, "zonal_generation", "revenue") == -25 * 60);
}

TEST_CASE("neither the order nor the splitting of rows moves a result") {
    for (std::uint64_t seed = 0; seed < 150; ++seed) {
        CAPTURE(seed);
        const Result first = tied_market(seed, false).clear(tied_settings(seed));
        const Result second = tied_market(seed, true).clear(tied_settings(seed));
        const auto check_same = [&](const char* table, const char* column,
                                    const std::vector<Setting>& where = {}) {
            CAPTURE(table, column);
            CHECK_THAT(numbers(second, table, column, where),
                       Catch::Approx(numbers(first, table, column, where)).margin(1e-4));
        };
        check_same("zonal_price", "price");
        check_same("zonal_energy", "co2_t");
        for (const char* column : {"pump_mw", "net_import_mw", "curtailed_mw", "lost_load_mw"})
            check_same("zonal_balance", column);
        for (const std::string& technology : technologies)
            check_same("zonal_dispatch", "output_mw", {{"technology", technology}});
        check_same("zonal_dispatch", "output_mw", {{"technology", "storage"}});
    }
}

TEST_CASE("the tables keep energy and money") {
    for (std::uint64_t seed = 0; seed < 150; ++seed) {
        CAPTURE(seed);
        const Result result = tied_market(seed, true).clear(tied_settings(seed));
        double paid = 0;
        for (const std::string& zone : zone_names) {
            for (const double hour : {1, 2, 3, 4, 5}) {
                const std::vector<Setting> here{{"zone", zone}, {"hour", hour}};
                const auto mw = [&](const char* column) {
                    return number(result, "zonal_balance", column, here);
                };
                const double taken_mw = mw("load_mw") - mw("lost_load_mw") + mw("pump_mw");
                CHECK(column_total(result, "zonal_dispatch", "output_mw", here) + mw("net_import_mw") ==
                      Approx(taken_mw).margin(1e-4));
                paid += taken_mw * number(result, "zonal_price", "price", here);
            }
        }
        CHECK(column_total(result, "zonal_generation", "revenue") +
                  column_total(result, "zonal_link", "congestion_rent") ==
              Approx(paid).margin(0.01));
        CHECK(std::ranges::equal(numbers(result, "zonal_store", "spill_mwh"),
                                 numbers(result, "zonal_store", "inflow_mwh"), std::less_equal()));
    }
}

}  // namespace
