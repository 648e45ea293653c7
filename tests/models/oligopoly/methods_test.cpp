#include <catch2/catch.hpp>
#include <cmath>

#include "small_markets.hpp"
#include "support/paths.hpp"

using namespace meritsweep;
using namespace meritsweep::test;

namespace {

double figure(const Result& result, const std::string& name) {
    return test::headline(result, name).value_or(std::nan(""));
}

/// Synthetic, and far too small for the expansion.
System five_units(bool normal_load) {
    const std::vector<double> load_mw{520, 610, 700, 780, 760, 650};
    return market_of({unit_of("a", 400.3, 8, 0.12, 40), unit_of("b", 250.1, 14, 0.08, 20),
                      unit_of("c", 150.7, 22, 0.05, 10), unit_of("d", 120.9, 30, 0.1, 6),
                      unit_of("e", 80.5, 45, 0.04, 25)},
                     load_mw, normal_load ? std::vector<double>(load_mw.size(), 25) : std::vector<double>(),
                     0.9);
}

/// The largest relative error in a window's variance if method exact may spend only `work`, which must make
/// it take the covariances from `basis`.
double fallback_error(const System& system, std::vector<Setting> settings, const Value& work,
                      const std::string& basis) {
    BoundModel model("oligopoly", system);
    settings.push_back({"exact_work", 1e6});
    const Result exact = model(settings);
    settings.back().value = work;
    const Result cheaper = model(settings, {"average_price"});
    CHECK_FALSE(has_note(exact, "too costly"));
    CHECK(has_note(cheaper,
                   basis == "rounded" ? "from capacities rounded to" : "from the Edgeworth expansion"));
    CHECK(numbers(cheaper, "average_price", "mean", {{"covariances", basis}}).size() == 3);
    double worst = 0;
    for (const std::string& bidding : biddings) {
        CHECK(test::headline(cheaper, bidding + "_mean") == test::headline(exact, bidding + "_mean"));
        worst = std::max(
            worst,
            std::abs(figure(cheaper, bidding + "_variance") / figure(exact, bidding + "_variance") - 1));
    }
    return worst;
}

}  // namespace

TEST_CASE("on five units, exact is within 1% of a long simulation and Edgeworth warns") {
    const System system = five_units(GENERATE(false, true));
    BoundModel model("oligopoly", system);
    const Result exact = model({});
    const Result simulated = model({{"method", "monte_carlo"}, {"samples", 1e6}});
    const Result expanded = model({{"method", "edgeworth"}});
    CHECK(exact.notes().empty());
    CHECK(has_note(expanded, "negative probabilities"));
    for (const std::string& bidding : biddings) {
        const double variance = figure(simulated, bidding + "_variance");
        CHECK(figure(exact, bidding + "_variance") == Approx(variance).epsilon(0.01));
        CHECK(figure(expanded, bidding + "_variance") != Approx(variance).epsilon(0.02));
    }
}

TEST_CASE("a simulation lies within its own errors of the exact result") {
    for (std::uint64_t seed = 0; seed < 12; ++seed) {
        const System system = seed == 0 ? load_system(source_path("configs/ruibal-48/system.yaml"))
                                        : random_market(Random(seed), 6, 5, seed % 2 == 0);
        BoundModel model("oligopoly", system);
        std::vector<Setting> settings{{"equivalent_load", seed % 3 == 1 ? "exact" : "upper"},
                                      {"hours", seed == 0 ? "7-18" : "2-5"},
                                      {"samples", 4e4},
                                      {"beta", 0.7},
                                      {"exact_work", 1e4}};
        const Result exact = model(settings, {"hourly_price", "average_price"});
        settings.push_back({"method", "monte_carlo"});
        const Result simulated = model(settings, {"hourly_price", "average_price"});
        for (const auto& [table, column] :
             std::vector<std::pair<std::string, std::string>>{{"hourly_price", "mean"},
                                                              {"hourly_price", "cvar"},
                                                              {"average_price", "mean"},
                                                              {"average_price", "variance"}}) {
            const auto expected = numbers(exact, table, column);
            const auto found = numbers(simulated, table, column);
            const auto errors = numbers(simulated, table, column + "_se");
            CAPTURE(seed, table, column);
            for (std::size_t i = 0; i < found.size(); ++i)
                CHECK(found[i] == Approx(expected[i]).margin(4 * errors[i] + 1e-3));
        }
    }
}

TEST_CASE("standard errors match the scatter between seeds") {
    const System system = load_system(source_path("configs/ruibal-48/system.yaml"));
    BoundModel model("oligopoly", system);
    constexpr int seeds = 100;
    std::vector<Result> results;
    results.reserve(seeds);
    for (int seed = 0; seed < seeds; ++seed) {
        results.push_back(model({{"method", "monte_carlo"},
                                 {"samples", 2000.0},
                                 {"seed", 1.0 * seed},
                                 {"beta", 0.8},
                                 {"hours", "7-14"}}));
    }
    for (const std::string name :
         {"cournot_mean", "cournot_variance", "cournot_value_at_risk", "cournot_cvar"}) {
        double mean = 0;
        double square = 0;
        double stated = 0;
        for (const Result& result : results) {
            mean += figure(result, name) / seeds;
            square += std::pow(figure(result, name), 2) / seeds;
            stated += std::pow(figure(result, name + "_se"), 2) / seeds;
        }
        CAPTURE(name);
        CHECK(std::sqrt(stated) == Approx(std::sqrt(square - mean * mean)).epsilon(0.25));
    }
}

TEST_CASE("a simulation gives a window's true VaR and CVaR") {
    // The one unit is out in neither hour, one or both with probability 0.64, 0.32 and 0.04: averages 20, 70
    // and 120.
    const System system = market_of({unit_of("only", 100, 20, 0.2, 0)}, {50, 50});
    const Result result = BoundModel("oligopoly", system)(
        {{"method", "monte_carlo"}, {"beta", 0.9}, {"strike_price", 30.0}, {"contract_mwh", 10.0}},
        {"oligopoly_forward", "oligopoly_joint_units"});
    CHECK(test::headline(result, "bertrand_value_at_risk") == 70);
    CHECK(figure(result, "bertrand_cvar") == Approx(90).margin(4 * figure(result, "bertrand_cvar_se")));
    CHECK(number(result, "oligopoly_forward", "value_at_risk", {{"bidding", "bertrand"}}) == -400);
    CHECK_THAT(numbers(result, "oligopoly_joint_units", "probability"),
               Catch::Approx(std::vector{0.64, 0.16, 0.16, 0.04}).margin(0.006));
}

TEST_CASE("a simulation depends on the seed, and not on a unit without capacity") {
    System system = five_units(true);
    const std::vector<Setting> settings{{"method", "monte_carlo"}, {"samples", 500.0}};
    const auto before = BoundModel("oligopoly", system)(settings).headlines();
    CHECK(BoundModel("oligopoly", system)({settings[0], settings[1], {"seed", 2.0}}).headlines() != before);
    system.units.insert(system.units.begin() + 1, unit_of("empty", 0, 10, 0.5, 5));
    CHECK(BoundModel("oligopoly", system)(settings).headlines() == before);
}

TEST_CASE("where exact falls back on the expansion without a warning, the error is bounded") {
    const System large = load_system(source_path("configs/ruibal-96/system.yaml"));
    CHECK(BoundModel("oligopoly", large)({{"windows", "13-16"}}).notes().empty());
    CHECK(fallback_error(large, {}, {}, "edgeworth") < 0.002);
    CHECK(fallback_error(large, {{"load_scale", 0.8}}, {}, "edgeworth") < 0.01);
    CHECK(fallback_error(large, {{"windows", "3-6"}}, 0.0, "edgeworth") < 0.01);
    const System half = load_system(source_path("configs/ruibal-48/system.yaml"));
    for (const char* load : {"historical", "regression", "arima"}) {
        CHECK(fallback_error(half, {{"load_case", load}, {"unit_split", 2.0}}, 0.0, "edgeworth") < 0.03);
    }
}

TEST_CASE("the expansion is trusted only where it gets the tail under a dear backstop right") {
    std::vector<Unit> fleet;
    fleet.reserve(60);
    for (int i = 0; i < 60; ++i) fleet.push_back(unit_of(std::to_string(i), 100, 10 + i, 0.1, 100));
    System system = market_of(fleet, {5000, 5000, 5000, 5000}, {200, 200, 200, 200}, 0.98);
    system.backstop.price = 10000;
    BoundModel model("oligopoly", system);
    int trusted = 0;
    for (int percent = 80; percent <= 110; ++percent) {
        const Result expanded = model({{"load_scale", percent / 100.0}, {"exact_work", 0.0}});
        if (has_note(expanded, "fits this fleet poorly")) continue;
        ++trusted;
        const Result exact = model({{"load_scale", percent / 100.0}, {"exact_work", 1e6}});
        CAPTURE(percent);
        CHECK(figure(expanded, "cournot_variance") ==
              Approx(figure(exact, "cournot_variance")).epsilon(0.03));
    }
    CHECK(trusted > 0);
}

TEST_CASE("a wide load does not pass five units off as fit for the expansion") {
    const System system =
        market_of(five_units(false).units, std::vector<double>(400, 600), std::vector<double>(400, 300), 0.9);
    const Result result = BoundModel("oligopoly", system)({{"windows", "1-400"}}, {"average_price"});
    CHECK(numbers(result, "average_price", "mean", {{"covariances", "exact"}}).size() == 3);
}

TEST_CASE("where exact rounds the capacities, the error is bounded") {
    const System rts = load_system(source_path("configs/ieee-rts-79/system.yaml"));
    for (const char* hours : {"8-10", "8440-8443"})
        CHECK(fallback_error(rts, {{"hours", hours}}, 150.0, "rounded") < 0.001);
    for (std::uint64_t seed = 0; seed < 12; ++seed) {
        System system = random_market(Random(seed), 14, 6, seed % 2 == 1);
        for (Unit& unit : system.units) unit.capacity_mw = 2 * std::round(unit.capacity_mw / 2);
        CAPTURE(seed);
        // Rounding can carry a likely capacity across a known load; a normal load smooths that over.
        CHECK(fallback_error(system, {}, 40.0, "rounded") < (seed % 2 == 1 ? 0.01 : 0.05));
    }
    CHECK(has_note(BoundModel("oligopoly", rts)({{"hours", "1-24"}, {"exact_work", 0.0}}),
                   "fits this fleet poorly"));
}
