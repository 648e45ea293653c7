#include <catch2/catch.hpp>
#include <cmath>
#include <numbers>

#include "models/oligopoly/marginal_unit.hpp"
#include "models/oligopoly/stages.hpp"
#include "small_markets.hpp"
#include "support/paths.hpp"

using namespace meritsweep;
using namespace meritsweep::test;

namespace {

struct FleetShape {
    std::size_t units = 250;
    std::size_t hours = 36;
    double outage_rate = 0.1;
    double mttr_h = 50;
    double peak_share = 0.85;  ///< Of the expected capacity.
    double load_sd_share = 0;
    double step_mw = 2;
};

/// Synthetic units in merit order, with a few large ones and a few jumps in cost, under a daily wave of load.
System large_market(std::uint64_t seed, const FleetShape& shape) {
    Random random(seed);
    std::vector<Unit> fleet;
    double cost = 10;
    for (std::size_t i = 0; i < shape.units; ++i) {
        cost += random.index(30) == 0 ? 15 : random.uniform(0.01, 0.3);
        const double size_mw = random.index(10) == 0 ? random.uniform(150, 350) : random.uniform(5, 120);
        fleet.push_back(unit_of("u" + std::to_string(i), std::ceil(size_mw / shape.step_mw) * shape.step_mw,
                                cost, shape.outage_rate * random.uniform(0.5, 1.5),
                                shape.mttr_h * random.uniform(0.2, 1.8)));
    }
    const double peak_mw = shape.peak_share * (1 - shape.outage_rate) * total_capacity_mw(fleet);
    std::vector<double> load_mw;
    std::vector<double> sd_mw;
    for (std::size_t hour = 0; hour < shape.hours; ++hour) {
        const double wave = std::sin(static_cast<double>(hour) * std::numbers::pi / 12);
        load_mw.push_back(peak_mw * (0.8 + 0.2 * wave) * random.uniform(0.98, 1));
        if (shape.load_sd_share > 0) sd_mw.push_back(shape.load_sd_share * load_mw.back());
    }
    System system = market_of(fleet, load_mw, sd_mw, 0.9);
    system.backstop.price = 5000;
    return system;
}

/// A series that takes two values in turn, each for some hours.
SharedSeries alternating(double first, double second, std::size_t each, std::size_t hours) {
    std::vector<double> values;
    for (std::size_t hour = 0; hour < hours; ++hour) values.push_back(hour / each % 2 == 0 ? first : second);
    return shared_series(std::move(values));
}

/// Adds a price to the cost of every `stride`-th unit, from the first.
void add_fuel(System& system, std::size_t stride, const SharedSeries& price) {
    system.fuels = {{"gas", price}};
    for (std::size_t i = 0; i < system.units.size(); i += stride) {
        system.units[i].fuel = "gas";
        system.units[i].heat_rate = 1;
        system.units[i].fuel_price = price;
    }
}

/// The two cheapest units change places now and then. They are never marginal, so no price moves.
System with_changing_order(System system) {
    add_fuel(system, system.units.size(),
             alternating(0, system.units[1].cost_per_mwh - system.units[0].cost_per_mwh + 0.005, 5,
                         system.loads[0].mean_mw.size()));
    return system;
}

struct Point {
    Point(const System& system, const std::vector<Setting>& settings)
        : parameters(model_named("oligopoly").spec.parameters, settings),
          scenario(system, parameters, model_named("oligopoly").use) {}

    Parameters parameters;
    Scenario scenario;
};

/// Equation 6.3 over every two units and every two hours, with nothing banded or left out.
oligopoly::ByBidding<double> unbanded_variances(const System& system, const std::vector<Setting>& settings) {
    using namespace oligopoly;
    const Point point(system, settings);
    const Market market(point.scenario);
    const HourRange hours = market.load.hours;
    Window window(market, Solver(point.scenario), hours);
    const Pricing pricing(point.scenario);
    const HourlyCurves curves = pricing.curves(market, window, pricing.own_load());
    const std::vector<double> weights = market.load_weights(hours);
    const Stack stack(market, market.ladders.front());
    ExpandedCovariances expansion(stack, hours, 1e-16);
    ByBidding<double> variances{};
    PaddedMatrix covariances(0, 0);
    for (std::size_t r = 0; r < hours.size(); ++r) {
        for (std::size_t b = 0; b < variances.size(); ++b) {
            const auto own = moments_of(curves[r][b], position_probabilities(window.survival()[r]));
            variances[b] += weights[r] * weights[r] * own.variance.value();
        }
    }
    for_dependent_pairs(market, hours, [&](AlikePairs pairs) {
        for (const HourPair& pair : pairs) {
            covariances.reset(market.backstop(), market.backstop());
            expansion.add({&pair, 1}, covariances);
            for (std::size_t b = 0; b < variances.size(); ++b) {
                variances[b] += bilinear_form(steps_of(curves[pair.first - hours.begin][b]), covariances,
                                              steps_of(curves[pair.second - hours.begin][b]));
            }
        }
    });
    return variances;
}

/// The three variances, which must rest on `basis`.
std::vector<double> variances_by(const Result& result, const std::string& basis) {
    std::vector<double> variances = numbers(result, "average_price", "variance", {{"covariances", basis}});
    REQUIRE(variances.size() == biddings.size());
    CHECK_FALSE(has_note(result, "did not settle"));
    return variances;
}

Result average_of(const System& system, const std::vector<Setting>& settings) {
    return BoundModel("oligopoly", system)(settings, {"average_price"});
}

void check_against_unbanded(const System& system, const std::vector<Setting>& settings) {
    const std::vector<double> banded = variances_by(average_of(system, settings), "edgeworth");
    const auto expected = unbanded_variances(system, settings);
    for (std::size_t b = 0; b < banded.size(); ++b) CHECK(banded[b] == Approx(expected[b]).epsilon(4e-4));
}

void check_against_simulation(const System& system, std::vector<Setting> settings, double samples) {
    const Result expanded = average_of(system, settings);
    CHECK(has_note(expanded, "normal scores"));
    const std::vector<double> found = variances_by(expanded, "normal_scores");
    settings.insert(settings.end(), {{"method", "monte_carlo"}, {"samples", samples}});
    const Result simulated = average_of(system, settings);
    const std::vector<double> expected = variances_by(simulated, "monte_carlo");
    const std::vector<double> errors = numbers(simulated, "average_price", "variance_se");
    for (std::size_t b = 0; b < found.size(); ++b) {
        REQUIRE(errors[b] < 0.015 * expected[b]);
        CHECK(found[b] == Approx(expected[b]).margin(3 * errors[b] + 0.005 * expected[b]));
    }
}

}  // namespace

TEST_CASE("bands of units give the sum over every two units") {
    const std::vector<std::pair<FleetShape, std::vector<Setting>>> cases{
        {{}, {}},
        {{.mttr_h = 500, .peak_share = 0.6}, {{"ownership", "unit"}, {"equivalent_load", "lower"}}},
        {{.outage_rate = 0.03, .peak_share = 0.95}, {{"firms", 2.0}}},
        // The backstop is five standard deviations away, and then two, with most lags cut.
        {{.peak_share = 0.87}, {{"pdfcr", 0.5}}},
        {{.hours = 60, .mttr_h = 1.5, .peak_share = 0.96}, {}},
        {{.hours = 28, .load_sd_share = 0.02}, {{"equivalent_load", "exact"}}},
        {{.hours = 28, .mttr_h = 1e6}, {{"method", "edgeworth"}}}};
    for (std::size_t i = 0; i < cases.size(); ++i) {
        System system = large_market(i, cases[i].first);
        for (std::size_t unit = i; unit < system.units.size(); unit += 40) {
            system.units[unit].planned_outages = {{5 + i, 20}};
            system.units[unit / 2].derated_states = {{system.units[unit / 2].capacity_mw / 2, 0.1}};
        }
        CAPTURE(i);
        check_against_unbanded(system, cases[i].second);
    }
}

TEST_CASE("the cross cumulants of two merit orders are sums over what both stacks hold") {
    using namespace oligopoly;
    constexpr std::size_t lag = 3;
    System system = random_market(Random(4), 12, 5, false);
    for (std::size_t i = 0; i < system.units.size(); ++i) {
        Unit& unit = system.units[i];
        if (i % 3 == 0) unit.must_run_mw = 45;
        if (i % 4 == 1) unit.must_run = alternating(0, 30, 2, 8);
        if (i % 5 < 2) unit.availability = alternating(0.9, 0.6, 2, 8);
    }
    add_fuel(system, 2, alternating(0, 22, 2, 8));
    system.units[2].planned_outages = {{3, 4}};
    const Point point(system, {});
    const Market market(point.scenario);
    const StackRun first = stack_runs(market, {0, 1}).front();
    const StackRun second = stack_runs(market, {lag, lag + 1}).front();
    REQUIRE(first.ladder->units != second.ladder->units);
    const auto positions_in = [&](const StackRun& run) {
        std::vector<std::uint32_t> positions;
        for (const Unit& unit : market.units)
            positions.push_back(static_cast<std::uint32_t>(std::ranges::find(run.ladder->units, &unit) -
                                                           run.ladder->units.begin()) +
                                1);
        return positions;
    };
    const std::vector<std::uint32_t> early = positions_in(first);
    const std::vector<std::uint32_t> late = positions_in(second);
    constexpr std::size_t first_row = 2;
    constexpr std::size_t end_column = 11;
    CrossTable table;
    SharedOutages shared(market, outages_of(market), {first, early, first_row, 13},
                         {second, late, 0, end_column}, lag - 1);
    shared.next(table);
    shared.next(table);

    const auto shortfalls = [](const Unit& unit, std::size_t hour, bool is_in_stack) {
        const Unit then = unit.as_in(hour);
        std::vector<double> below_mean;
        const auto states = is_in_stack ? then.states() : then.must_run_states();
        below_mean.reserve(states.size());
        for (const CapacityState& state : states)
            below_mean.push_back(unit.is_planned_out(hour) ? 0
                                                           : cumulants_of(states).mean - state.capacity_mw);
        return below_mean;
    };
    for (std::size_t m = first_row; m < 13; ++m) {
        for (std::size_t l = 0; l < end_column; ++l) {
            std::array<double, 3> expected{};
            for (std::size_t i = 0; i < market.units.size(); ++i) {
                const Unit& unit = market.units[i];
                const std::vector<double> a = shortfalls(unit, 0, early[i] <= m);
                const std::vector<double> b = shortfalls(unit, lag, late[i] <= l);
                for (std::size_t state = 0; state < a.size(); ++state) {
                    const double both =
                        unit.state_correlation(lag) * unit.states()[state].probability * a[state] * b[state];
                    expected = {expected[0] + both, expected[1] + both * a[state],
                                expected[2] + both * b[state]};
                }
            }
            const std::size_t cell = (m - first_row) * end_column + l;
            CAPTURE(m, l);
            CHECK(table.second[cell] == Approx(expected[0]).epsilon(1e-5).margin(1e-3));
            CHECK(table.first_twice[cell] == Approx(expected[1]).epsilon(1e-5).margin(0.1));
            CHECK(table.second_twice[cell] == Approx(expected[2]).epsilon(1e-5).margin(0.1));
        }
    }
}

TEST_CASE("the expansion of normal scores is near the exact two-hour distribution, far into the tail too") {
    for (const auto& [peak_share, tolerance] :
         {std::pair{0.6, 0.005}, {0.84, 0.02}, {0.9, 0.02}, {1.0, 0.01}}) {
        const System system = large_market(
            1, {.units = 150, .hours = 12, .mttr_h = 20, .peak_share = peak_share, .step_mw = 50});
        const auto exact = variances_by(average_of(system, {{"exact_work", 1e6}}), "exact");
        const auto found = variances_by(average_of(with_changing_order(system), {}), "normal_scores");
        CAPTURE(peak_share);
        for (std::size_t b = 0; b < found.size(); ++b) CHECK(found[b] == Approx(exact[b]).epsilon(tolerance));
    }
}

TEST_CASE("equal units, whose capacity keeps to a few levels, are simulated where their order changes") {
    std::vector<Unit> fleet;
    fleet.reserve(300);
    for (int i = 0; i < 300; ++i)
        fleet.push_back(unit_of("u" + std::to_string(i), 100, 10 + 0.1 * i, 0.01, 100));
    System system = market_of(fleet, std::vector<double>(12, 29450), {}, 0);
    system.backstop.price = 1000;
    const auto exact = variances_by(average_of(system, {{"exact_work", 1e6}}), "exact");
    CHECK_THAT(variances_by(average_of(with_changing_order(system), {}), "monte_carlo"),
               Catch::Approx(exact).epsilon(0.03));
}

TEST_CASE("changing merit orders, availability and must-run output agree with a simulation") {
    System system = large_market(2, {.units = 200, .hours = 16, .peak_share = 0.6, .step_mw = 5});
    add_fuel(system, 2, alternating(0, 40, 3, 16));
    for (std::size_t i = 0; i < system.units.size(); ++i) {
        if (i % 7 == 0) system.units[i].availability = alternating(1, 0.4, 4, 16);
        if (i % 3 == 0) system.units[i].must_run_mw = 60;
    }
    check_against_simulation(system, {}, 50'000);
    // Now the must-run output often covers the load.
    check_against_simulation(system, {{"load_scale", 0.4}}, 50'000);
}

TEST_CASE(
    "changing merit orders with too few outages are simulated, with a warning if that misses the dear "
    "hours") {
    const auto market_at = [](double peak_share) {
        return large_market(
            3, {.units = 30, .hours = 12, .outage_rate = 0.02, .peak_share = peak_share, .step_mw = 50});
    };
    const Result common = average_of(with_changing_order(market_at(0.95)), {});
    const auto exact = variances_by(average_of(market_at(0.95), {{"exact_work", 1e6}}), "exact");
    CHECK_THAT(variances_by(common, "monte_carlo"), Catch::Approx(exact).epsilon(0.03));
    CHECK_FALSE(has_note(common, "rare dear hours"));
    CHECK(
        has_note(average_of(with_changing_order(market_at(0.7)), {{"samples", 1000.0}}), "rare dear hours"));
}

TEST_CASE("bands that are kept for other prices give the same bits as fresh ones") {
    const System fixed = large_market(5, {.units = 200, .hours = 40, .step_mw = 5});
    for (const System& system : {fixed, with_changing_order(fixed)}) {
        BoundModel reused("oligopoly", system);
        for (const std::vector<Setting>& settings :
             std::vector<std::vector<Setting>>{{},
                                               {{"firms", 1.0}},
                                               {{"equivalent_load", "exact"}},
                                               {{"ownership", "unit"}},
                                               {{"equivalent_load", "exact"}, {"firms", 2.0}},
                                               {}}) {
            CHECK(reused(settings).headlines() == BoundModel("oligopoly", system)(settings).headlines());
        }
    }
}

TEST_CASE("more than 10,000 units get a window's variance, but no joint table") {
    // The price is the cost at the load plus the outages below it, which rises by 1 for each unit.
    constexpr std::size_t units = 12'000;
    constexpr double rate = 0.1;
    constexpr double load_mw = 9000;
    constexpr std::size_t hours = 6;
    std::vector<Unit> fleet;
    for (std::size_t i = 0; i < units; ++i)
        fleet.push_back(unit_of(std::to_string(i), 1, static_cast<double>(i), rate, 4));
    System system = market_of(fleet, std::vector<double>(hours, load_mw - 0.5));
    system.backstop.price = units;
    double mean_correlation = 0;
    for (std::size_t r = 0; r < hours; ++r) {
        for (std::size_t t = 0; t < hours; ++t)
            mean_correlation +=
                fleet[0].state_correlation(static_cast<double>(std::max(r, t) - std::min(r, t))) /
                (hours * hours);
    }
    const double negative_binomial = load_mw * rate / ((1 - rate) * (1 - rate));
    BoundModel model("oligopoly", system);
    CHECK(test::headline(model({}), "bertrand_variance").value() ==
          Approx(negative_binomial * mean_correlation).epsilon(0.003));
    CHECK_THROWS_WITH(model({}, {"oligopoly_joint_units"}),
                      Catch::Contains("at most 10,000, but there are 12,000"));
}

TEST_CASE("on ERCOT, bands give the sum over every two units, and daily gas agrees with a simulation") {
    if (!data_path("ercot-2022")) return;
    System system = load_system(source_path("configs/ercot-2022/system.yaml"));
    for (Unit& unit : system.units) unit.mttr_h = 50;
    check_against_unbanded(system, {{"hours", "2022-07-11"}});
    check_against_simulation(system, {{"hours", "2022-06-06..2022-06-07"}}, 20'000);
}
