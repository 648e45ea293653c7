// Negative costs, net loads around zero, and the balances of the models of one node. All numbers are
// synthetic.
#include <algorithm>
#include <catch2/catch.hpp>
#include <cmath>
#include <numeric>

#include "support/enumeration.hpp"
#include "support/evaluate.hpp"
#include "support/reliability.hpp"

using namespace meritsweep;
using namespace meritsweep::test;

namespace {

double total(const std::vector<double>& values) {
    return std::accumulate(values.begin(), values.end(), 0.0);
}

TEST_CASE("production_cost keeps energy and money, under each method") {
    for (std::uint64_t seed = 0; seed < 120; ++seed) {
        System system = random_system(seed, false, false);
        if (seed % 2 == 0) system = with_awkward_sizes(system, seed);
        BoundModel model("production_cost", system);
        for (const std::string method : {"exact", "derated", "monte_carlo"}) {
            CAPTURE(seed, method);
            const Result result = model({{"method", method}, {"samples", 40.0}},
                                        {"production_cost", "production_price", "unit_revenue"});
            const auto of_all = [&](const char* column) { return number(result, "production_cost", column); };
            const auto of_units = [&](const char* column) {
                return total(numbers(result, "unit_revenue", column));
            };
            const auto prices = numbers(result, "production_price", "price");
            double net_mwh = 0;
            double paid = 0;
            for (std::size_t hour = 0; hour < prices.size(); ++hour) {
                const double net_mw = system.loads[0].mean_mw[hour] - system.plants[0].forecast_mw[hour];
                net_mwh += net_mw;
                paid += net_mw * prices[hour];
            }
            CHECK(of_units("energy_mwh") + of_all("unserved_mwh") - of_all("surplus_mwh") ==
                  Approx(net_mwh).margin(1e-6).epsilon(1e-9));
            CHECK(of_units("cost") == Approx(of_all("fleet_cost")).margin(1e-5).epsilon(1e-9));
            CHECK(of_units("revenue") + of_all("backstop_cost") == Approx(paid).margin(1e-4).epsilon(1e-8));
        }
    }
}

TEST_CASE("the pool puts no markup on a negative cost") {
    const System system =
        system_with_load({{.name = "subsidised", .capacity_mw = 100, .cost_per_mwh = -30}}, {50});
    for (const double firms : {4.0, 12.0, 1000.0}) {
        const Result result = BoundModel("pool", system)({{"firms", firms}});
        CHECK(figure(result, "pool_price") == Approx(-30));
        CHECK(has_note(result, "no markup"));
    }
}

TEST_CASE("market power never lowers a price, and the pool's weights add up to its price") {
    for (std::uint64_t seed = 0; seed < 120; ++seed) {
        CAPTURE(seed);
        System system = random_system(seed, seed % 3 == 0, false);
        system.backstop.price = 1000;
        for (Unit& unit : system.units) unit.cost_per_mwh -= static_cast<double>(seed % 4) * 20;
        if (total_capacity_mw(system.units) == 0) continue;

        BoundModel pool("pool", system);
        const Result marked_up = pool({{"firms", 5.0}}, {"pool_price_weights"});
        CHECK(figure(marked_up, "pool_price") >= figure(pool({{"hhi", 0.0}}), "pool_price") - 1e-9);
        const auto weights = numbers(marked_up, "pool_price_weights", "weight");
        const auto costs = numbers(marked_up, "pool_price_weights", "marginal_cost");
        double price = 0;
        for (std::size_t i = 0; i < weights.size(); ++i) price += weights[i] == 0 ? 0 : weights[i] * costs[i];
        CHECK(price == Approx(figure(marked_up, "pool_price")).margin(1e-9));

        for (const char* equivalent_load : {"upper", "lower", "exact"}) {
            const Result result = BoundModel("oligopoly", system)(
                {{"samples", 10.0}, {"firms", 3.0}, {"equivalent_load", equivalent_load}}, {"hourly_price"});
            const auto competitive = numbers(result, "hourly_price", "mean", {{"bidding", "bertrand"}});
            for (const char* bidding : {"cournot", "sfe"}) {
                CAPTURE(equivalent_load, bidding);
                const auto prices = numbers(result, "hourly_price", "mean", {{"bidding", bidding}});
                for (std::size_t hour = 0; hour < prices.size(); ++hour)
                    CHECK(prices[hour] >= competitive[hour] - 1e-7);
            }
        }
    }
}

TEST_CASE("more wind never raises the Cournot price, also where the net load falls below 0") {
    System system = system_with_load({{.name = "a", .capacity_mw = 1000, .cost_per_mwh = 20}}, {500});
    system.loads[0].sd_mw = {10};
    system.plants = {{.kind = PlantKind::wind, .forecast_mw = {100}}};
    for (const char* equivalent_load : {"lower", "exact"}) {
        BoundModel model("oligopoly", system);
        double last = 1e9;
        for (const double wind_scale : {4.0, 4.8, 4.95, 5.0, 5.1, 5.5, 6.0, 7.0, 9.0}) {
            CAPTURE(equivalent_load, wind_scale);
            const double price = figure(model({{"equivalent_load", equivalent_load},
                                               {"firms", 2.0},
                                               {"demand_slope", -10.0},
                                               {"wind_scale", wind_scale}}),
                                        "cournot_mean");
            CHECK(price <= std::exchange(last, price));
            if (wind_scale >= 5) CHECK(price == Approx(20.2).margin(0.2 + 1e-9));
        }
    }
}

TEST_CASE("a normal approximation says so, and warns where it leaves the prices that can occur") {
    System system = system_with_load(
        {{.name = "unit", .capacity_mw = 100, .cost_per_mwh = 20, .outage_rate = 0.3, .mttr_h = 50}},
        {50, 50});
    system.backstop.price = 1000;
    BoundModel model("oligopoly", system);
    const Result normal = model({}, {"average_price"});
    CHECK(figure(normal, "bertrand_cvar") > 1000);
    CHECK(has_note(normal, "beyond any price that can occur"));
    CHECK(numbers(normal, "average_price", "cvar", {{"risk", "normal approximation"}}).size() == 3);

    CHECK_FALSE(has_note(model({{"beta", 0.5}}), "beyond any price"));
    const Result drawn = model({{"method", "monte_carlo"}}, {"average_price"});
    CHECK(figure(drawn, "bertrand_cvar") == Approx(1000));
    CHECK_FALSE(has_note(drawn, "normal approximation"));
    CHECK(numbers(drawn, "average_price", "cvar", {{"risk", "simulated"}}).size() == 3);
}

}  // namespace
