#include <catch2/catch.hpp>
#include <cmath>
#include <numeric>

#include "numerics/random.hpp"
#include "support/enumeration.hpp"
#include "support/evaluate.hpp"

namespace meritsweep::test {
namespace {

const std::vector<std::string> all_tables{
    "production_cost",    "production_price",    "unit_output",
    "unit_revenue",       "production_risk",     "production_quantiles",
    "production_monthly", "production_duration", "production_hourly_risk"};
constexpr double beta = 0.83;

double worst_error(const std::vector<double>& found, const std::vector<double>& expected) {
    REQUIRE(found.size() == expected.size());
    double worst = 0;
    for (std::size_t i = 0; i < found.size(); ++i) {
        worst = std::max(worst, std::abs(found[i] - expected[i]) / (1 + std::abs(expected[i])));
    }
    return worst;
}

/// The value at risk and the CVaR.
std::pair<double, double> tail_of(const std::map<double, double>& probabilities) {
    double rest = 1 - beta;
    std::pair<double, double> tail;
    for (auto atom = probabilities.rbegin(); atom != probabilities.rend() && rest > 0; ++atom) {
        tail = {atom->first, tail.second + atom->first * std::min(rest, atom->second) / (1 - beta)};
        rest -= atom->second;
    }
    return tail;
}

std::map<double, double> over_all_hours(const Enumerated& truth) {
    std::map<double, double> pooled;
    for (const auto& hour : truth.probability_of_price) {
        for (const auto& [price, probability] : hour)
            pooled[price] += probability / static_cast<double>(truth.price.size());
    }
    return pooled;
}

void check_means(const Result& result, const Enumerated& truth, double tolerance) {
    CHECK(worst_error(numbers(result, "production_price", "price"), truth.price) < tolerance);
    CHECK(worst_error(numbers(result, "production_cost", "cost"), {truth.cost}) < tolerance);
    CHECK(worst_error(numbers(result, "production_cost", "unserved_mwh"), {truth.unserved_mwh}) < tolerance);
    CHECK(worst_error(numbers(result, "production_cost", "surplus_mwh"), {truth.surplus_mwh}) < tolerance);
    CHECK(worst_error(numbers(result, "unit_output", "energy_mwh"), truth.unit_energy_mwh) < tolerance);
    CHECK(worst_error(numbers(result, "unit_output", "cost"), truth.unit_cost) < tolerance);
    CHECK(worst_error(numbers(result, "unit_revenue", "revenue"), truth.unit_revenue) < tolerance);
}

void check_tails(const Result& result, const Enumerated& truth) {
    std::vector<double> values_at_risk;
    std::vector<double> cvars;
    for (const auto& hour : truth.probability_of_price) {
        values_at_risk.push_back(tail_of(hour).first);
        cvars.push_back(tail_of(hour).second);
    }
    CHECK(worst_error(numbers(result, "production_hourly_risk", "value_at_risk"), values_at_risk) < 1e-9);
    CHECK(worst_error(numbers(result, "production_hourly_risk", "cvar"), cvars) < 1e-8);
    const auto [value_at_risk, cvar] = tail_of(over_all_hours(truth));
    CHECK(worst_error(numbers(result, "production_risk", "value_at_risk"), {value_at_risk}) < 1e-9);
    CHECK(worst_error(numbers(result, "production_risk", "cvar"), {cvar}) < 1e-8);
}

/// Many units of whole MW, and a week of loads up to `peak_share` of their capacity.
System large_system(double peak_share) {
    Random random(3);
    System system;
    for (std::size_t row = 0; row < 300; ++row) {
        system.units.push_back({.name = std::to_string(row),
                                .row = row,
                                .capacity_mw = static_cast<double>(5 + random.index(60)),
                                .cost_per_mwh = random.uniform(5, 150),
                                .outage_rate = random.uniform(0.02, 0.1)});
    }
    Load load{.timeline = {.hours = 168}};
    for (int hour = 0; hour < 168; ++hour) {
        load.mean_mw.push_back(peak_share * random.uniform(0.5, 1) * total_capacity_mw(system.units));
    }
    system.loads = {load};
    return system;
}

TEST_CASE("exact and derated results are those of enumeration on random small fleets") {
    for (std::uint64_t seed = 0; seed < 240; ++seed) {
        const bool scarcity = seed % 3 == 0;
        const System system = random_system(seed, seed % 2 == 0, scarcity);
        BoundModel model("production_cost", system);
        for (const std::string method : {"exact", "derated"}) {
            CAPTURE(seed, method);
            const Enumerated truth = enumerate(system, method == "derated");
            const Result result = model({{"method", method}, {"beta", beta}}, all_tables);
            check_means(result, truth, 1e-8);
            if (!scarcity || method == "derated") {
                check_tails(result, truth);
            } else {
                CHECK(number(result, "production_risk", "cvar") >
                      tail_of(over_all_hours(truth)).second - 1e-6);
            }
        }
    }
}

TEST_CASE("so are exact results with units of a few kW, sizes that share no step, and a placeholder") {
    for (std::uint64_t seed = 0; seed < 200; ++seed) {
        CAPTURE(seed);
        const bool scarcity = seed % 3 == 0;
        const System system = with_awkward_sizes(random_system(seed, seed % 2 == 0, scarcity), seed);
        const Enumerated truth = enumerate(system, false);
        const Result result = BoundModel("production_cost", system)({{"beta", beta}}, all_tables);
        check_means(result, truth, 1e-6);
        if (!scarcity) check_tails(result, truth);
    }
}

TEST_CASE("simulation lies within its own standard error of the exact result") {
    double squares = 0;
    double count = 0;
    for (std::uint64_t seed = 0; seed < 40; ++seed) {
        CAPTURE(seed);
        const System system = random_system(seed, seed % 2 == 0, seed % 3 == 0);
        BoundModel model("production_cost", system);
        const Result exact = model({}, {"production_cost"});
        const Result drawn =
            model({{"method", "monte_carlo"}, {"samples", 20000.0}, {"seed", static_cast<double>(seed)}},
                  {"production_cost"});
        for (const std::string column : {"price", "cost", "unserved_mwh"}) {
            const double miss =
                number(drawn, "production_cost", column) - number(exact, "production_cost", column);
            const double error = number(drawn, "production_cost", column + "_se");
            CHECK(std::abs(miss) < 4 * error + 1e-3);
            if (error < 1e-3) continue;
            squares += miss * miss / (error * error);
            ++count;
        }
    }
    CHECK(squares / count == Approx(1).margin(0.5));
}

TEST_CASE("simulation of a fleet that never fails is its dispatch, in every table") {
    for (std::uint64_t seed = 0; seed < 60; ++seed) {
        CAPTURE(seed);
        System system = random_system(seed, false, seed % 2 == 0);
        for (auto& unit : system.units) {
            unit.outage_rate = 0;
            unit.derated_states.clear();
        }
        const Result result = BoundModel("production_cost", system)(
            {{"method", "monte_carlo"}, {"samples", 3.0}, {"beta", beta}}, all_tables);
        check_means(result, enumerate(system, false), 1e-9);
        check_tails(result, enumerate(system, false));
    }
}

TEST_CASE("dropping the tails of a large fleet leaves prices and tiny unserved energy as they are") {
    for (const double peak_share : {1.02, 0.9, 0.8, 0.6}) {
        CAPTURE(peak_share);
        const System system = large_system(peak_share);
        const auto& loads_mw = system.loads[0].mean_mw;
        std::vector<double> prices(loads_mw.size());
        CapacityTable whole(1);
        double previous = 0;
        const auto rise_to = [&](double price) {
            const Shortfall shortfall(whole);
            for (std::size_t h = 0; h < prices.size(); ++h)
                prices[h] += (price - previous) * shortfall.probability(loads_mw[h]);
            previous = price;
        };
        auto ranked = system.units;
        std::ranges::stable_sort(ranked, {}, &Unit::cost_per_mwh);
        for (const auto& unit : ranked) {
            rise_to(unit.cost_per_mwh);
            whole.add(unit.states());
        }
        rise_to(system.backstop.price);
        const Shortfall shortfall(whole);
        double unserved_mwh = 0;
        for (const double load_mw : loads_mw) unserved_mwh += shortfall.expected_mw(load_mw);

        const Result result = BoundModel("production_cost", system)({{"capacity_step_mw", 1.0}},
                                                                    {"production_price", "unit_output"});
        CHECK(worst_error(numbers(result, "production_price", "price"), prices) < 1e-9);
        CHECK(test::headline(result, "production_unserved_mwh").value_or(0) / unserved_mwh ==
              Approx(1).epsilon(1e-8));
        const auto energies = numbers(result, "unit_output", "energy_mwh");
        CHECK(std::accumulate(energies.begin(), energies.end(), unserved_mwh) ==
              Approx(std::accumulate(loads_mw.begin(), loads_mw.end(), 0.0)).epsilon(1e-10));
    }
}

TEST_CASE("the price is the derivative of expected cost, and buyers pay what units and backstop earn") {
    System system = large_system(0.93);
    const auto tables = {std::string("production_cost"), std::string("unit_revenue")};
    const Result result = BoundModel("production_cost", system)({}, tables);
    const auto revenues = numbers(result, "unit_revenue", "revenue");
    auto& loads_mw = system.loads[0].mean_mw;
    CHECK(std::accumulate(revenues.begin(), revenues.end(),
                          number(result, "production_cost", "backstop_cost")) ==
          Approx(number(result, "production_cost", "load_price") *
                 std::accumulate(loads_mw.begin(), loads_mw.end(), 0.0))
              .epsilon(1e-9));
    for (double& load_mw : loads_mw) load_mw += 1e-3;
    const Result raised = BoundModel("production_cost", system)({}, {"production_cost"});
    CHECK((number(raised, "production_cost", "cost") - number(result, "production_cost", "cost")) /
              (168 * 1e-3) ==
          Approx(number(result, "production_cost", "price")).epsilon(1e-5));
}

TEST_CASE(
    "results have the same bits whatever came before, whichever tables are wanted, and beside a 0 MW unit") {
    System system = large_system(0.9);
    for (const std::string method : {"exact", "derated", "monte_carlo"}) {
        CAPTURE(method);
        const std::vector<Setting> settings{{"method", method}, {"samples", 50.0}};
        const auto first = BoundModel("production_cost", system)(settings).headlines();
        BoundModel used("production_cost", system);
        used({{"load_scale", 1.1}, {"capacity_scale", 1.5}});
        CHECK(used(settings, all_tables).headlines() == first);
    }
    const std::vector<Setting> drawn{{"method", "monte_carlo"}, {"samples", 50.0}};
    const auto without = BoundModel("production_cost", system)(drawn).headlines();
    system.units.insert(system.units.begin(),
                        {.name = "idle", .outage_rate = 0.5, .planned_outages = {{3, 9}}});
    CHECK(BoundModel("production_cost", system)(drawn).headlines() == without);
}

TEST_CASE("a coarser step is stated, and moves the price little") {
    const System system = large_system(0.85);
    BoundModel model("production_cost", system);
    const Result exact = model({});
    const Result coarse = model({{"capacity_step_mw", 4.0}});
    CHECK(exact.notes().empty());
    REQUIRE(coarse.notes().size() == 1);
    CHECK_THAT(coarse.notes()[0], Catch::Contains("steps of 4 MW"));
    CHECK(test::headline(coarse, "production_mean_price").value_or(0) ==
          Approx(test::headline(exact, "production_mean_price").value_or(0)).epsilon(1e-3));
}

/// Units of 100 MW at 10, 20 and 30 that never fail, and three months: at 50, 150 and 250 MW.
System three_months() {
    System system;
    for (const std::size_t row : {0U, 1U, 2U}) {
        system.units.push_back({.name = std::to_string(row),
                                .row = row,
                                .capacity_mw = 100,
                                .cost_per_mwh = 10 * static_cast<double>(row + 1)});
    }
    Load load{.timeline = {.hours = 2160}};
    load.mean_mw.resize(744, 50);
    load.mean_mw.resize(744 + 672, 150);
    load.mean_mw.resize(2160, 250);
    system.loads = {load};
    return system;
}

TEST_CASE("monthly means and durations are compared with observed prices, gaps left out") {
    System system = three_months();
    system.observed_price.resize(744, 11);
    system.observed_price.resize(744 + 672, 15);
    system.observed_price.resize(2000, 33);
    system.observed_price.resize(2160, NAN);
    BoundModel model("production_cost", system);
    const Result result = model({}, all_tables);
    CHECK(numbers(result, "production_monthly", "price") == std::vector<double>{10, 20, 30});
    CHECK(numbers(result, "production_monthly", "error") == std::vector<double>{-1, 5, -3});
    CHECK(test::headline(result, "production_monthly_mae") == 3);
    CHECK(test::headline(result, "production_odd_months_mae") == 2);
    CHECK(test::headline(result, "production_even_months_mae") == 5);
    CHECK(test::headline(result, "production_odd_months_hourly_mae") == (744 + 3 * 584) / (744.0 + 584));
    CHECK(test::headline(result, "production_even_months_hourly_mae") == 5);
    CHECK(test::headline(result, "production_bias") == (-744 + 5 * 672 - 3 * 584) / 2000.0);
    CHECK(number(result, "production_duration", "price", {{"duration_h", 744.0}}) == 30);
    CHECK(number(result, "production_duration", "price", {{"duration_h", 745.0}}) == 20);
    CHECK(number(result, "production_duration", "observed", {{"duration_h", 2160.0}}) == 11);

    const Result part = model({{"hours", "745-800"}}, all_tables);
    CHECK(numbers(part, "production_price", "hour").front() == 745);
    CHECK(numbers(part, "production_monthly", "month") == std::vector<double>{2});
    CHECK_FALSE(test::headline(part, "production_odd_months_mae"));
}

TEST_CASE("added firm and solar capacity lower prices, and are paid for by the hour") {
    System system = three_months();
    CHECK_THROWS_WITH(BoundModel("production_cost", system)({{"added_solar_mw", 5.0}}),
                      Catch::Contains("no solar"));
    std::vector<double> solar_mw(744 + 672, 0);
    solar_mw.resize(2160, 10);
    system.plants = {{.kind = PlantKind::solar, .forecast_mw = solar_mw}};
    BoundModel model("production_cost", system);
    const Result solar =
        model({{"added_solar_mw", 100.0}, {"solar_capacity_mw", 20.0}, {"solar_cost_per_mw_year", 8760.0}},
              all_tables);
    CHECK(number(solar, "production_cost", "solar_price") == 20);
    CHECK(test::headline(solar, "production_solar_price") == 20);
    CHECK(number(solar, "production_cost", "added_capacity_cost") == 100 * 2160);
    CHECK(std::isnan(number(solar, "production_cost", "wind_price")));

    const Result firm =
        model({{"load_scale", 2.0}, {"added_firm_mw", 150.0}, {"firm_cost_per_mwh", 90.0}}, all_tables);
    CHECK(number(firm, "unit_output", "energy_mwh", {{"unit", "Added firm capacity"}}) == 150 * 744);
    CHECK(number(firm, "production_cost", "unserved_mwh") == 40 * 744);
}

TEST_CASE("the price's risk is a headline if beta is set, whichever tables are wanted") {
    const System system = three_months();
    BoundModel model("production_cost", system);
    const Result half = model({{"beta", 0.5}});
    CHECK(test::headline(half, "production_value_at_risk") == 20);
    CHECK(test::headline(half, "production_cvar").value_or(0) == Approx((744 * 30 + 336 * 20) / 1080.0));
    CHECK(model({{"beta", 0.5}}, all_tables).headlines() == half.headlines());
    CHECK_FALSE(test::headline(model({}, all_tables), "production_cvar"));

    const System large = large_system(0.9);
    BoundModel other("production_cost", large);
    CHECK(test::headline(other({{"beta", 0.95}}), "production_cvar") ==
          number(other({}, all_tables), "production_risk", "cvar"));
}

TEST_CASE("a fuel price that lifts a unit above the backstop for one hour is noted") {
    System system = three_months();
    system.backstop.price = 1000;
    system.units[2].fuel = "gas";
    system.units[2].heat_rate = 10;
    std::vector<double> gas(2160, 3);
    gas[2000] = 200;
    system.fuels = {{"gas", shared_series(gas)}};
    BoundModel model("production_cost", system);
    CHECK(model({{"hours", "1-2000"}}).notes().empty());
    const Result spike = model({{"hours", "1900-2001"}});
    REQUIRE(spike.notes().size() == 1);
    CHECK_THAT(spike.notes()[0], Catch::Contains("above the backstop price"));
}

TEST_CASE("no load, or no capacity, gives plain numbers") {
    const System system = three_months();
    BoundModel model("production_cost", system);
    for (const std::string method : {"exact", "derated", "monte_carlo"}) {
        const Result idle = model({{"method", method}, {"samples", 2.0}, {"load_scale", 0.0}}, all_tables);
        CHECK(number(idle, "production_cost", "cost") == 0);
        CHECK(number(idle, "production_risk", "cvar") == 0);
        const Result dark =
            model({{"method", method}, {"samples", 2.0}, {"capacity_scale", 0.0}}, all_tables);
        CHECK(number(dark, "production_cost", "price") == system.backstop.price);
        CHECK(number(dark, "production_cost", "loss_of_load_h") == 2160);
    }
}

}  // namespace
}  // namespace meritsweep::test
