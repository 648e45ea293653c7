#include <catch2/catch.hpp>
#include <cmath>

#include "small_markets.hpp"

using namespace meritsweep;
using namespace meritsweep::test;

namespace {

const std::vector<std::string> methods{"exact", "edgeworth", "monte_carlo"};
const std::vector<std::string> all_tables{"hourly_price",
                                          "average_price",
                                          "oligopoly_forward",
                                          "oligopoly_supply",
                                          "oligopoly_normal_risk",
                                          "oligopoly_load",
                                          "oligopoly_marginal_unit",
                                          "oligopoly_joint_units",
                                          "oligopoly_equivalent_load"};

std::vector<Unit> two_units(double mttr_h) {
    return {unit_of("cheap", 100, 10, 0.1, mttr_h), unit_of("dear", 50, 30, 0.2, mttr_h)};
}

double bertrand_at(const Result& result, const std::string& column, double hour) {
    return number(result, "hourly_price", column, {{"bidding", "bertrand"}, {"hour", hour}});
}

}  // namespace

TEST_CASE("a point gives the same bits whatever ran before and whichever tables are wanted") {
    const System system = random_market(Random(3), 5, 6, true);
    BoundModel reused("oligopoly", system);
    Random random(1);
    const std::vector<std::pair<std::string, std::vector<Value>>> choices{
        {"method", {"exact", "edgeworth", "monte_carlo"}},
        {"equivalent_load", {"upper", "lower", "exact"}},
        {"ownership", {"symmetric", "owner"}},
        {"windows", {Value(), "2-4,1-6"}},
        {"firms", {1.0, 4.0}},
        {"pdfcr", {0.5, 1.0}},
        {"demand_slope", {-5.0, -50.0}},
        {"beta", {0.0, 0.9}},
        {"load_scale", {1.0, 1.2}},
        {"unit_split", {1.0, 2.0}},
        {"exact_work", {0.0, 5.0}},
        {"strike_price", {Value(), 30.0}},
        {"samples", {100.0, 200.0}}};
    std::vector<Setting> settings;
    settings.reserve(choices.size());
    for (const auto& [name, values] : choices) settings.push_back({name, values.front()});
    for (int step = 0; step < 200; ++step) {
        const std::size_t changed = random.index(choices.size());
        settings[changed].value = choices[changed].second[random.index(choices[changed].second.size())];
        const std::string& table = all_tables[random.index(all_tables.size())];
        const Result found = reused(settings, {table});
        const Result fresh = BoundModel("oligopoly", system)(settings, all_tables);
        CAPTURE(step, table);
        CHECK(found.headlines() == fresh.headlines());
        CHECK(found.table(table)->json() == fresh.table(table)->json());
    }
}

TEST_CASE("a known load that a capacity just meets is met, and no net load has price 0") {
    System system =
        market_of({unit_of("a", 100.1, 10, 0, 0), unit_of("b", 0.2, 30, 0, 0)}, {100.1, 100.3, 100.4, 20, 0});
    system.plants = {{.kind = PlantKind::wind, .forecast_mw = {0, 0, 0, 25, 0}}};
    for (const std::string& method : methods) {
        const Result result =
            BoundModel("oligopoly", system)({{"method", method}, {"samples", 10.0}}, all_tables);
        CAPTURE(method);
        CHECK(numbers(result, "hourly_price", "mean", {{"bidding", "bertrand"}}) ==
              std::vector<double>{10, 30, 120, 0, 0});
        CHECK(numbers(result, "hourly_price", "cvar", {{"hour", 4.0}}) == std::vector<double>{0, 0, 0});
        // The weights are the load itself, before renewables.
        CHECK(test::headline(result, "bertrand_mean") ==
              Approx((100.1 * 10 + 100.3 * 30 + 100.4 * 120) / 320.8));
        CHECK(test::headline(result, "cournot_variance") == 0);
    }
}

TEST_CASE("no load, no capacity and no outages give numbers") {
    const System system = market_of(two_units(20), {60, 120}, {10, 10}, 0.5);
    for (const std::string& method : methods) {
        BoundModel model("oligopoly", system);
        const auto with = [&](const std::string& name, double value) {
            return model({{"method", method}, {"samples", 50.0}, {"ownership", "unit"}, {name, value}},
                         all_tables);
        };
        CAPTURE(method);
        CHECK(test::headline(with("load_scale", 0), "cournot_cvar") == 0);
        CHECK(test::headline(with("capacity_scale", 0), "bertrand_mean") == Approx(120));
        CHECK(test::headline(with("cost_scale", 0), "sfe_mean") > 0);
        CHECK(test::headline(with("outage_scale", 0), "bertrand_mean") == Approx(70.0 / 3).margin(1));
        CHECK(test::headline(with("outage_scale", 5), "bertrand_mean") > 60);
    }
}

TEST_CASE("an hour's risk comes from its own distribution, and a window's from a normal one") {
    // The price is 10, 30 or 120 with probability 0.9, 0.08 and 0.02.
    const System system = market_of(two_units(0), {40});
    BoundModel model("oligopoly", system);
    const Result tie = model({{"beta", 0.9}}, {"hourly_price"});
    CHECK(bertrand_at(tie, "value_at_risk", 1) == 10);
    CHECK(bertrand_at(tie, "cvar", 1) == Approx(48));
    const Result high = model({{"beta", 0.95}}, {"hourly_price"});
    CHECK(bertrand_at(high, "value_at_risk", 1) == 30);
    CHECK(bertrand_at(high, "cvar", 1) == Approx(66));
    CHECK(test::headline(high, "bertrand_value_at_risk") == Approx(13.8 + 1.6448536 * std::sqrt(259.56)));
    const Result none = model({{"beta", 0.0}}, {"hourly_price"});
    CHECK(bertrand_at(none, "cvar", 1) == bertrand_at(none, "mean", 1));
    CHECK(test::headline(none, "bertrand_cvar") == test::headline(none, "bertrand_mean"));
    CHECK_FALSE(test::headline(none, "bertrand_value_at_risk"));
}

TEST_CASE("a backstop that is cheaper than a unit is still ranked by its price") {
    System system = market_of(two_units(0), {40});
    system.backstop.price = 20;
    const Result result = BoundModel("oligopoly", system)({{"beta", 0.91}}, {"hourly_price"});
    CHECK(bertrand_at(result, "value_at_risk", 1) == 20);
    CHECK(has_note(result, "cost more than the backstop"));
}

TEST_CASE("units that cannot meet the load are never marginal, not even by rounding") {
    for (std::uint64_t seed = 0; seed < 20; ++seed) {
        const System system = random_market(Random(seed), 6, 3, false);
        const Result result =
            BoundModel("oligopoly", system)({{"beta", 0.0}, {"load_scale", 3.0}}, {"hourly_price"});
        CAPTURE(seed);
        CHECK(bertrand_at(result, "value_at_risk", 1) == system.backstop.price);
        CHECK(bertrand_at(result, "variance", 1) == 0);
    }
}

TEST_CASE("a window's variance lies between those of independent hours and of hours in lockstep") {
    for (const char* method : {"exact", "edgeworth"}) {
        const auto variance_ratio = [&](double mttr_h, double correlation) {
            const System system =
                market_of(two_units(mttr_h), {90, 90, 90, 90}, {20, 20, 20, 20}, correlation);
            const Result result = BoundModel("oligopoly", system)({{"method", method}}, {"hourly_price"});
            return test::headline(result, "bertrand_variance").value_or(0) /
                   bertrand_at(result, "variance", 1);
        };
        CHECK(variance_ratio(0, 0) == Approx(0.25).epsilon(1e-12));
        CHECK(variance_ratio(1e15, 1) == Approx(1).epsilon(std::string(method) == "exact" ? 1e-9 : 0.2));
    }
}

TEST_CASE("past 168 hours the default window gives only its mean") {
    const System system = market_of(two_units(20), std::vector<double>(169, 40));
    BoundModel model("oligopoly", system);
    for (const std::string& method : methods) {
        const Result result = model({{"method", method}, {"samples", 2000.0}}, {"average_price"});
        CHECK(has_note(result, "168 hours"));
        CHECK(test::headline(result, "bertrand_mean") > 10);
        CHECK_FALSE(test::headline(result, "bertrand_variance"));
        CHECK_FALSE(test::headline(result, "bertrand_cvar"));
        CHECK(numbers(result, "average_price", "mean", {{"window", "1-169"}}).size() == 3);
    }
    CHECK(test::headline(model({}), "bertrand_mean") == Approx(13.8));
    CHECK(test::headline(model({{"windows", "1-169"}}), "bertrand_variance") > 0);
    const Result week = model({{"hours", "2-169"}}, {"hourly_price"});
    CHECK(week.notes().empty());
    CHECK(test::headline(week, "bertrand_variance") > 0);
    CHECK(numbers(week, "hourly_price", "hour").front() == 2);
}

TEST_CASE("what the model approximates is noted") {
    const System system = market_of(two_units(20), {40});
    const Result result = BoundModel("oligopoly", system)({{"ownership", "unit"}});
    CHECK(has_note(result, "Cournot firms only"));
}

TEST_CASE("hours and sample counts that cannot be used are refused") {
    const System system = market_of(two_units(20), {40, 50, 60});
    BoundModel model("oligopoly", system);
    CHECK_THROWS_AS(model({{"windows", "1-2,2-4"}}), ParameterError);
    CHECK_THROWS_AS(model({{"windows", "1-2"}, {"hours", "2-3"}}), ParameterError);
    for (const char* hours : {"1", "2,1", "1,1", "1-2,3", "1,4", "1,2,3"}) {
        CHECK_THROWS_AS(model({{"joint_hours", hours}}), ParameterError);
    }
    CHECK_THROWS_WITH(model({{"method", "monte_carlo"}, {"samples", 1e9}}), Catch::Contains("sweep seed"));
    CHECK_THROWS_WITH(model({{"ownership", "owner"}}), Catch::Contains("no unit has one"));
}

TEST_CASE("forward sales shrink each Cournot firm's markup, and selling all gives Bertrand's price") {
    System system = market_of(two_units(10), {120});
    system.units[0].owner = "large";
    system.units[1].owner = "small";
    BoundModel model("oligopoly", system);
    const auto cournot = [&](const char* ownership, double share) {
        const Result result = model(
            {{"ownership", ownership}, {"firms", 2.0}, {"demand_slope", -2.0}, {"forward_share", share}},
            {"oligopoly_supply"});
        return numbers(result, "oligopoly_supply", "price", {{"bidding", "cournot"}});
    };
    using Prices = std::vector<double>;
    // Equivalent loads of 100, 150 and 450 MW, times 0.25 / (2 × 2).
    CHECK_THAT(cournot("symmetric", 0.75), Catch::Approx(Prices{10 + 6.25, 30 + 9.375, 120 + 28.125}));
    // The firms offer 2 (p − 10) / (1 − share) and 2 (p − 30) / (1 − share), and the squared shares are 5/9.
    CHECK_THAT(cournot("owner", 0), Catch::Approx(Prices{45, 60, 120 + 125}));
    CHECK_THAT(cournot("owner", 0.5), Catch::Approx(Prices{32.5, 42.5, 120 + 62.5}));
    for (const char* ownership : {"symmetric", "owner"}) CHECK(cournot(ownership, 1) == Prices{10, 30, 120});
}
