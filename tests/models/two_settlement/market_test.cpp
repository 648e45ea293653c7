#include "models/two_settlement/market.hpp"

#include <algorithm>
#include <catch2/catch.hpp>
#include <cmath>
#include <functional>

#include "core/error.hpp"
#include "models/two_settlement/audit.hpp"
#include "models/two_settlement/market_program.hpp"
#include "models/two_settlement/settlement.hpp"
#include "numerics/random.hpp"

using namespace meritsweep;
using namespace meritsweep::two_settlement;
using Catch::Contains;

namespace {

constexpr double unlimited = LinearProgram::unlimited;

struct PlacedUnit : Operation {
    std::size_t bus = 0;
};

PlacedUnit simple_unit(std::size_t bus, double min_mw, double max_mw, double price) {
    return {{.min_mw = min_mw,
             .max_mw = max_mw,
             .cost_at_min_per_h = min_mw * price,
             .segments = {{max_mw - min_mw, price}}},
            bus};
}

/// Three buses joined by equal reactances. Only the line from the first to the third has a limit.
Grid triangle(double capacity_mw, const std::vector<PlacedUnit>& units) {
    Grid grid{.buses = 3,
              .lines = {{"1-3", {0, 2, 0.1}, capacity_mw},
                        {"1-2", {0, 1, 0.1}, unlimited},
                        {"2-3", {1, 2, 0.1}, unlimited}},
              .shed_price = 1000};
    grid.shift_factors =
        shift_factors(3, std::vector{grid.lines[0].branch, grid.lines[1].branch, grid.lines[2].branch});
    for (const PlacedUnit& unit : units) grid.units.push_back({.name = "unit", .bus = unit.bus});
    grid.operations.assign(6, std::make_shared<std::vector<Operation>>(units.begin(), units.end()));
    return grid;
}

/// With all load at the third bus.
Market market_for(const Grid& grid, const std::vector<double>& loads_mw) {
    Market market{.initial = grid.initial_states()};
    market.fixed.resize(grid.units.size());
    for (const double load_mw : loads_mw) market.hours.push_back({.load_mw = {0, 0, load_mw}});
    return market;
}

Clearing cleared(const Grid& grid, const Market& market) {
    Clearing clearing = clear(grid, market, {});
    audit(grid, market, clearing);
    return clearing;
}

PlacedUnit random_unit(std::size_t bus, Random& random) {
    const auto up_to = [&](std::uint64_t most) { return 1 + static_cast<int>(random.index(most)); };
    const double min_mw = random.uniform(5, 30);
    const double price = random.uniform(10, 50);
    PlacedUnit unit = simple_unit(bus, min_mw, min_mw + 60, price);
    unit.segments = {{25, price}, {35, price + random.uniform(0, 20)}};
    unit.cost_at_min_per_h += random.uniform(0, 400);
    unit.ramp_mw_per_h = random.uniform(10, 80);
    unit.start_limit_mw = min_mw + random.uniform(0, 70);
    unit.stop_limit_mw = min_mw + random.uniform(0, 70);
    unit.min_up_h = up_to(3);
    unit.min_down_h = up_to(2);
    unit.start_costs = {
        {0, random.uniform(0, 100)}, {2, random.uniform(100, 300)}, {4, random.uniform(300, 900)}};
    unit.stop_cost = random.uniform(0, 200);
    unit.initial = {.on = random.index(2) == 0, .hours = up_to(4)};
    if (unit.initial.on && random.index(4) > 0) unit.initial.output_mw = min_mw + random.uniform(0, 60);
    return unit;
}

/// The paper's equations 1 to 5 for one given commitment: outputs and angles, and nothing else.
class PlainDispatch {
public:
    PlainDispatch(const Grid& grid, const Market& market, std::size_t bits)
        : hours_(market.hours.size()), shed_price_(grid.shed_price) {
        for (std::size_t i = 0; allowed_ && i < grid.units.size(); ++i)
            add_unit({grid.operation(i, 0), grid.units[i].bus}, bits >> (i * hours_.size()));
        for (std::size_t t = 0; allowed_ && t < hours_.size(); ++t)
            add_network(grid, market.hours[t], hours_[t]);
    }

    double cost() const {
        const ProgramSolution solution = allowed_ ? solve_relaxation(program_) : ProgramSolution();
        return solution.solved() ? solution.objective + switching_cost_ : unlimited;
    }

private:
    struct Hour {
        std::vector<LinearProgram::Terms> supply{3};
        LinearProgram::Terms reserves;
    };

    void add_unit(const PlacedUnit& unit, std::size_t bits) {
        bool was_on = unit.initial.on;
        int held_h = unit.initial.hours;
        std::size_t before =
            program_.add({unit.initial.output_mw.value_or(0), unit.initial.output_mw.value_or(0)});
        for (std::size_t t = 0; t < hours_.size(); ++t, bits >>= 1U) {
            const bool on = (bits & 1U) == 1;
            const std::size_t output = program_.add({on ? unit.min_mw : 0, on ? unit.max_mw : 0});
            const std::size_t reserve = program_.add({.upper = on ? unlimited : 0});
            if (on != was_on) {
                allowed_ = allowed_ && held_h >= (on ? unit.min_down_h : unit.min_up_h);
                switching_cost_ += on ? unit.start_costs[held_h < 2   ? 0
                                                         : held_h < 4 ? 1
                                                                      : 2]
                                            .cost
                                      : unit.stop_cost;
                held_h = 0;
            }
            if (was_on && !on) program_.add({{before, 1}}, {.upper = unit.stop_limit_mw});
            if (on) add_running_cost(unit, output);
            double ceiling_mw = was_on ? unit.max_mw : std::min(unit.max_mw, unit.start_limit_mw);
            if (t + 1 < hours_.size() && (bits & 2U) == 0)
                ceiling_mw = std::min(ceiling_mw, unit.stop_limit_mw);
            program_.add({{output, 1}, {reserve, 1}}, {.upper = ceiling_mw});
            if (on && was_on && (t > 0 || unit.initial.output_mw)) {
                program_.add({{output, 1}, {reserve, 1}, {before, -1}}, {.upper = unit.ramp_mw_per_h});
                program_.add({{output, -1}, {before, 1}}, {.upper = unit.ramp_mw_per_h});
            }
            const std::size_t surplus = program_.add({.cost = shed_price_});
            program_.add({{surplus, 1}, {output, -1}}, {.upper = 0});
            hours_[t].supply[unit.bus].insert(hours_[t].supply[unit.bus].end(), {{output, 1}, {surplus, -1}});
            hours_[t].reserves.push_back({reserve, 1});
            before = output;
            was_on = on;
            ++held_h;
        }
    }

    void add_running_cost(const PlacedUnit& unit, std::size_t output) {
        const std::size_t cost = program_.add({.lower = -unlimited, .cost = 1});
        double corner_mw = unit.min_mw;
        double corner_cost = unit.cost_at_min_per_h;
        for (const auto& [width_mw, price, heat_rate] : unit.segments) {
            program_.add({{cost, 1}, {output, -price}}, {.lower = corner_cost - price * corner_mw});
            corner_mw += width_mw;
            corner_cost += width_mw * price;
        }
    }

    void add_network(const Grid& grid, const MarketHour& offered, Hour& hour) {
        const std::vector<std::size_t> angles{program_.add({0, 0}), program_.add({-1e4, 1e4}),
                                              program_.add({-1e4, 1e4})};
        for (const auto& [name, branch, capacity_mw] : grid.lines) {
            const std::size_t flow = program_.add({-capacity_mw, capacity_mw});
            program_.add({{flow, branch.reactance}, {angles[branch.from], -1}, {angles[branch.to], 1}},
                         {0, 0});
            hour.supply[branch.from].push_back({flow, -1});
            hour.supply[branch.to].push_back({flow, 1});
        }
        for (std::size_t bus = 0; bus < 3; ++bus) {
            hour.supply[bus].push_back({program_.add({0, offered.load_mw[bus], grid.shed_price}), 1});
            program_.add(hour.supply[bus], {offered.load_mw[bus], offered.load_mw[bus]});
        }
        program_.add(hour.reserves, {.lower = offered.reserve_mw});
    }

    LinearProgram program_;
    std::vector<Hour> hours_;
    double shed_price_;
    double switching_cost_ = 0;
    bool allowed_ = true;
};

double least_by_enumeration(const Grid& grid, const Market& market) {
    double least = unlimited;
    for (std::size_t bits = 0; bits < std::size_t{1} << (grid.units.size() * market.hours.size()); ++bits)
        least = std::min(least, PlainDispatch(grid, market, bits).cost());
    return least;
}

/// A unit with what solvers stumble on: round costs that tie, negative ones, and a start limit that is the
/// minimum plus the ramp, but for rounding.
PlacedUnit awkward_unit(Random& random) {
    PlacedUnit unit = random_unit(random.index(3), random);
    if (random.index(2) == 0) {
        const double price = 10 * (static_cast<double>(random.index(5)) - 1);
        unit.segments = {{25, price}, {35, price + 10}};
        unit.cost_at_min_per_h = price * unit.min_mw;
    }
    if (random.index(3) == 0) unit.start_costs = {{0, 0}, {2, 0}, {4, 0}};
    if (random.index(2) == 0) unit.stop_cost = 0;
    if (random.index(2) == 0)
        unit.start_limit_mw = unit.stop_limit_mw = std::nextafter(unit.min_mw + unit.ramp_mw_per_h, 0);
    return unit;
}

/// With `unit_scale` times the units' costs and `shed_scale` times the price of shed load.
Grid repriced(Grid grid, double unit_scale, double shed_scale) {
    const auto units = std::make_shared<std::vector<Operation>>(*grid.operations.front());
    for (Operation& unit : *units) unit = scaled(unit, 1, unit_scale);
    std::ranges::fill(grid.operations, units);
    grid.shed_price *= shed_scale;
    return grid;
}

struct SmallCase {
    Grid grid;
    Market market;
};

SmallCase awkward_case(Random random, std::size_t unit_count, std::size_t hours) {
    std::vector<PlacedUnit> units;
    while (units.size() < unit_count)
        units.push_back(!units.empty() && random.index(4) == 0 ? units.back() : awkward_unit(random));
    const Grid grid = triangle(random.uniform(20, 120), units);
    std::vector<double> loads_mw(hours);
    for (double& load_mw : loads_mw) load_mw = random.uniform(0, 50 * static_cast<double>(unit_count));
    return {grid, market_for(grid, loads_mw)};
}

/// Units that take hours to reach their capacity, with reserves, wind, and some hourly limits.
SmallCase sluggish_case(Random random) {
    constexpr std::size_t hours = 8;
    std::vector<PlacedUnit> units;
    while (units.size() < 3) {
        PlacedUnit& unit = units.emplace_back(random_unit(units.size(), random));
        unit.ramp_mw_per_h = random.uniform(8, 30);
        unit.start_limit_mw = unit.min_mw + random.uniform(0, 15);
        unit.stop_limit_mw = unit.min_mw + random.uniform(0, 15);
        unit.min_up_h = 1 + static_cast<int>(random.index(6));
    }
    Grid grid = triangle(unlimited, units);
    grid.plant_buses = {1};
    grid.operations.resize(hours, grid.operations.front());
    const auto limited = std::make_shared<std::vector<Operation>>(*grid.operations.front());
    if (random.index(3) == 0) limited->front().ceiling_mw = random.uniform(0, 60);
    if (random.index(3) == 0) limited->back().floor_mw = random.uniform(30, 60);
    grid.operations[2 + random.index(hours - 2)] = limited;

    Market market = market_for(grid, std::vector<double>(hours));
    const bool has_reserve = random.index(2) == 0;
    double load_mw = random.uniform(20, 150);
    for (MarketHour& hour : market.hours) {
        hour.load_mw[2] = load_mw = std::max(load_mw + random.uniform(-45, 45), 0.0);
        hour.offers = {{{random.uniform(0, 40), 0}}};
        hour.reserve_mw = has_reserve ? 0.2 * load_mw : 0;
    }
    return {grid, market};
}

}  // namespace

TEST_CASE("tiny commitments match enumeration") {
    int solved = 0;
    int congested = 0;
    for (std::uint64_t seed = 0; seed < 40; ++seed) {
        Random random(seed);
        std::vector<PlacedUnit> units{random_unit(0, random), random_unit(1, random)};
        if (seed % 2 == 0) {  // One of the same size as the first, which the search counts together with it.
            units.push_back({scaled(units[0], 1, 1.2), 2});
        }
        const Grid grid = triangle(random.uniform(30, 90), units);
        std::vector<double> loads_mw(seed % 2 == 0 ? 3 : 5);
        for (double& load_mw : loads_mw) load_mw = random.uniform(25, 150);
        Market market = market_for(grid, loads_mw);
        for (auto& hour : market.hours) hour.reserve_mw = seed % 3 == 0 ? random.uniform(0, 20) : 0;

        const double least = least_by_enumeration(grid, market);
        CAPTURE(seed);
        if (least == unlimited) {
            CHECK_THROWS_WITH(clear(grid, market, {}), Contains("no schedule is feasible"));
            continue;
        }
        const Clearing clearing = cleared(grid, market);
        CHECK(clearing.objective == Approx(least).epsilon(1e-7));
        ++solved;
        congested +=
            std::ranges::any_of(clearing.hours, [](const auto& hour) { return hour.line_price[0] > 0; }) ? 1
                                                                                                         : 0;
    }
    CHECK(solved >= 25);
    CHECK(congested >= 8);
}

TEST_CASE("awkward commitments match enumeration, and no bound passes the optimum") {
    int with_surplus = 0;
    for (std::uint64_t seed = 0; seed < 60; ++seed) {
        CAPTURE(seed);
        const std::size_t units = 3 + seed % 4;
        auto [grid, market] = awkward_case(Random(seed), units, 12 / units);
        // Costs of a thousandth beside a penalty of a million, as in pglib-uc's Californian cases.
        if (seed % 3 == 0) grid = repriced(grid, 1e-3, 1e3);
        const double least = least_by_enumeration(grid, market);
        const Clearing exact = cleared(grid, market);
        CHECK(exact.objective == Approx(least).epsilon(1e-8));
        with_surplus +=
            std::ranges::any_of(exact.hours,
                                [](const ClearedHour& hour) { return std::ranges::max(hour.surplus_mw) > 0; })
                ? 1
                : 0;

        const Clearing rough = clear(grid, market, {.relative_gap = 0.05});
        CHECK(rough.bound <= least + 1e-8 * std::abs(least));
        CHECK(rough.gap() <= 0.05);
    }
    CHECK(with_surplus >= 10);
}

TEST_CASE("tightening raises a market's relaxation, and keeps the least cost of every commitment") {
    int raised = 0;
    int compared = 0;
    for (std::uint64_t seed = 0; seed < 30; ++seed) {
        CAPTURE(seed);
        const auto [grid, market] = sluggish_case(Random(seed));
        const MarketProgram problem(grid, market);
        LinearProgram plain = problem.program();
        Tightened tight = problem.tightened();
        if (solve_relaxation(tight.program).objective > solve_relaxation(plain).objective + 1) ++raised;

        // Prizes for being on or off make other commitments the best.
        Random prizes = Random(seed).of(1);
        for (int trial = 0; trial < 3; ++trial) {
            const ProgramSolution expected = solve_mixed_integer(plain, {});
            const ProgramSolution found = solve_mixed_integer(tight.program, {});
            REQUIRE(found.status == expected.status);
            CHECK(found.objective == Approx(expected.objective).epsilon(1e-8));
            compared += expected.solved() ? 1 : 0;
            for (const auto& chain : tight.chains) {
                for (const std::size_t on : chain)
                    tight.program.variable(on).cost = plain.variable(on).cost += prizes.uniform(-2e4, 2e4);
            }
        }
    }
    CHECK(raised > 7);
    CHECK(compared > 65);
}

TEST_CASE("scaling all costs scales the optimum, down to a change in their last digit") {
    for (std::uint64_t seed = 0; seed < 40; ++seed) {
        auto [grid, market] = awkward_case(Random(seed), 6, 4);
        if (seed % 2 == 0) grid = repriced(grid, 1e-3, 1e3);
        const double optimum = cleared(grid, market).objective;
        for (const double scale : {1e-6, 1e-3, 1 + 0x1p-52, 300.0, 1e6}) {
            CAPTURE(seed, scale);
            const Clearing clearing = cleared(repriced(grid, scale, scale), market);
            CHECK(clearing.objective / scale == Approx(optimum).epsilon(1e-8));
            CHECK(clearing.gap() <= 1e-7);
        }
    }
}

TEST_CASE("a unit that cannot follow its commitment is named, with the hour and the MW") {
    PlacedUnit slow = simple_unit(0, 20, 200, 10);
    slow.ramp_mw_per_h = slow.stop_limit_mw = 30;
    slow.initial = {true, 9, 150};
    Grid grid = triangle(unlimited, {simple_unit(1, 0, 200, 50), slow});
    grid.units[1].name = "lignite";
    Market market = market_for(grid, {100, 100, 100});
    const Commitment commitment{1, 1, 0};
    market.fixed[1] = commitment;
    CHECK_THROWS_WITH(clear(grid, market, {}), Contains("In hour 3, lignite cannot keep its limits") &&
                                                   Contains("made 150 MW") && Contains("at most 30 MW"));
}

// The line carries 2/3 of the cheap unit's output and 1/3 of the dear one's, so at 80 MW a load of 150 takes
// 90 and 60. One more MW of load takes 2 more from the dear unit and 1 less from the cheap: 2 × 30 − 10 = 50.
// One more MW of line moves 3 MW from the dear unit to the cheap, and saves 60.
TEST_CASE("three buses give the congestion prices worked out on paper") {
    const Grid grid = triangle(80, {simple_unit(0, 0, 200, 10), simple_unit(1, 0, 200, 30)});
    const Clearing ahead = cleared(grid, market_for(grid, {150}));
    const ClearedHour& hour = ahead.hours[0];
    CHECK_THAT(hour.unit_mw, Catch::Approx(std::vector<double>{90, 60}));
    CHECK_THAT(hour.price, Catch::Approx(std::vector<double>{10, 30, 50}));
    CHECK_THAT(hour.flow_mw, Catch::Approx(std::vector<double>{80, 10, 70}));
    CHECK(hour.line_price[0] == Approx(60));

    SECTION("and equation 8 settles a load that falls to 90 MW, where the price is 10 everywhere") {
        const Settlement settled =
            settle(grid, ahead.hours, cleared(grid, market_for(grid, {90})).hours, {0, 1});
        CHECK(settled.units[0].payment == Approx(10 * 90));
        CHECK(settled.units[1].payment == Approx(30 * 60 - 10 * 60));
        CHECK(settled.units[1].redispatch_mwh() == Approx(-60));
        CHECK(settled.load_payment == Approx(50 * 150 - 10 * 60));
        CHECK(settled.congestion_rent == Approx(60 * 80));
    }
    SECTION("and shed load sets its own bus's price") {
        const ClearedHour short_hour = cleared(grid, market_for(grid, {260})).hours[0];
        CHECK(short_hour.shed_mw[2] == Approx(40));
        CHECK(short_hour.price[2] == Approx(1000));
    }
}

TEST_CASE("a slow unit ramps down in time for a stop that lies past the market's horizon") {
    PlacedUnit slow = simple_unit(0, 20, 200, 10);
    slow.ramp_mw_per_h = slow.stop_limit_mw = 30;
    slow.initial.on = true;
    const Grid grid = triangle(unlimited, {slow, simple_unit(1, 0, 200, 50)});
    Market market = market_for(grid, {200});
    const Commitment commitment{1, 1, 1, 1, 0};
    market.fixed[0] = commitment;
    CHECK(cleared(grid, market).hours[0].unit_mw[0] == Approx(120));
}

TEST_CASE("the audit finds each kind of fault") {
    PlacedUnit base = simple_unit(0, 20, 200, 10);
    base.initial = {true, 5, 80};
    Grid grid = triangle(80, {base, simple_unit(1, 10, 100, 30)});
    const auto units = std::make_shared<std::vector<Operation>>(*grid.operations.front());
    grid.operations.assign(3, units);
    units->at(1).initial.hours = 2;
    Market market = market_for(grid, {100, 150, 100});
    Clearing clearing = cleared(grid, market);
    ClearedHour& peak = clearing.hours[1];
    const Commitment always{1, 1, 1};

    using Fault = std::pair<const char*, std::function<void()>>;
    const std::vector<Fault> faults{{"output limits", [&] { units->at(1).min_mw = 70; }},
                                    {"duty to run", [&] { units->at(1).must_run = true; }},
                                    {"minimum up time", [&] { units->at(1).min_up_h = 2; }},
                                    {"minimum down time", [&] { units->at(1).min_down_h = 4; }},
                                    {"start limit", [&] { units->at(1).start_limit_mw = 50; }},
                                    {"stop limit", [&] { units->at(1).stop_limit_mw = 50; }},
                                    {"ramp limit", [&] { units->at(0).ramp_mw_per_h = 15; }},
                                    {"day-ahead commitment", [&] { market.fixed[1] = always; }},
                                    {"spinning reserve", [&] { market.hours[1].reserve_mw = 151; }},
                                    {"shed load", [&] { peak.shed_mw[0] = 1; }},
                                    {"limits on surplus", [&] { peak.surplus_mw[2] = 1; }},
                                    {"its capacity", [&] { grid.lines[0].capacity_mw = 79; }},
                                    {"balance of power", [&] { peak.unit_mw[0] += 1; }},
                                    {"voltage law", [&] { grid.lines[1].branch.reactance = 0.2; }},
                                    {"balance of payments", [&] { peak.price[2] += 1; }},
                                    {"stated cost", [&] { units->at(1).stop_cost = 5; }}};
    const auto& [rule, introduce] = faults.at(GENERATE(range<std::size_t>(0, 16)));
    introduce();
    CHECK_THROWS_WITH(audit(grid, market, clearing), Contains(rule));
}
