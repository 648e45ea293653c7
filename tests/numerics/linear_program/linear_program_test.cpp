#include "numerics/linear_program.hpp"

#include <ClpSimplex.hpp>
#include <algorithm>
#include <catch2/catch.hpp>
#include <cmath>
#include <csignal>

#include "core/error.hpp"
#include "numerics/linear/tree_search.hpp"
#include "numerics/random.hpp"

namespace {
int calls_of_signal = 0;
}

// Clp and Cbc install their handlers with signal(), and this definition takes the place of the C library's.
extern "C" sighandler_t signal(int /*sig*/, sighandler_t /*handler*/) noexcept {
    ++calls_of_signal;
    return SIG_DFL;
}

using namespace meritsweep;
using Status = ProgramSolution::Status;

namespace {

/// Items with several weights each, and a limit on each total.
LinearProgram knapsack(std::size_t items, std::size_t limits, Random random) {
    LinearProgram program;
    for (std::size_t i = 0; i < items; ++i)
        program.add({.upper = 1, .cost = -random.uniform(10, 20), .whole = true});
    for (std::size_t limit = 0; limit < limits; ++limit) {
        LinearProgram::Terms weights;
        for (std::size_t i = 0; i < items; ++i) weights.push_back({i, random.uniform(1, 9)});
        program.add(weights, {.upper = 2.2 * static_cast<double>(items)});
    }
    return program;
}

double best_by_enumeration(const LinearProgram& program) {
    double best = 0;
    for (std::size_t chosen = 0; chosen < std::size_t{1} << program.variables().size(); ++chosen) {
        const auto taken = [&](std::size_t i) { return static_cast<double>((chosen >> i) & 1U); };
        bool fits = true;
        for (std::size_t row = 0; row < program.rows().size(); ++row) {
            double weight = 0;
            for (const auto& term : program.terms(row)) weight += term.factor * taken(term.variable);
            fits = fits && weight <= program.rows()[row].upper;
        }
        double cost = 0;
        for (std::size_t i = 0; i < program.variables().size(); ++i)
            cost += program.variables()[i].cost * taken(i);
        if (fits) best = std::min(best, cost);
    }
    return best;
}

/// Knapsacks that share nothing, so that enumeration gives the optimum, in a program that counts as large.
struct ManyKnapsacks {
    Tightened whole;
    double optimum = 0;

    explicit ManyKnapsacks(std::uint64_t count, std::size_t least_rows = 2500) {
        LinearProgram& program = whole.program;
        for (std::uint64_t seed = 0; seed < count; ++seed) {
            const LinearProgram part = knapsack(10, 2, Random(seed));
            optimum += best_by_enumeration(part);
            auto& chain = whole.chains.emplace_back();
            for (const auto& variable : part.variables()) chain.push_back(program.add(variable));
            for (std::size_t row = 0; row < part.rows().size(); ++row) {
                LinearProgram::Terms terms;
                for (const auto& [item, weight] : part.terms(row)) terms.push_back({chain[item], weight});
                program.add(terms, part.rows()[row]);
            }
        }
        while (program.rows().size() < least_rows)
            program.add({{program.add({.cost = 1}), 1}, {program.add({.cost = 2}), -1}}, {0, 0});
    }
};

}  // namespace

TEST_CASE("a priced row keeps its dual value when all but one of its variables are fixed") {
    LinearProgram program;
    const auto fixed = program.add({.lower = 3, .upper = 3, .cost = 10});
    const auto open = program.add({.cost = 7});
    const auto row = program.add({{fixed, 1}, {open, 2}}, {11, 11, true});
    const auto solution = solve_relaxation(program);
    REQUIRE(solution.solved());
    CHECK(solution.objective == Approx(58));
    CHECK(solution.duals[row] == Approx(3.5));
}

TEST_CASE("programs without an optimum say why") {
    LinearProgram program;
    const auto x = program.add({.upper = 5, .whole = true});
    const auto y = program.add({.upper = 5, .whole = true});
    program.add({{x, 2}, {y, 2}}, {3, 3});
    CHECK(solve_relaxation(program).solved());
    CHECK(solve_mixed_integer(program, {}).status == Status::infeasible);

    program.add({.cost = -1});
    CHECK_THROWS_AS(solve_relaxation(program), EvaluationError);

    program.add({{x, 1}}, {.lower = 6});
    CHECK(solve_relaxation(program).status == Status::infeasible);
}

TEST_CASE("knapsacks match enumeration") {
    for (std::uint64_t seed = 0; seed < 20; ++seed) {
        const LinearProgram program = knapsack(11, 3, Random(seed));
        const auto solution = solve_mixed_integer(program, {});
        CAPTURE(seed);
        CHECK(solution.objective == Approx(best_by_enumeration(program)).epsilon(1e-9));
        CHECK(solution.bound == Approx(solution.objective).epsilon(1e-6));
    }
}

TEST_CASE("the optimum follows the unit of the costs") {
    for (std::uint64_t seed = 0; seed < 5; ++seed) {
        const LinearProgram usual = knapsack(11, 3, Random(seed));
        const double best = best_by_enumeration(usual);
        for (const double scale : {1e-12, 1e-7, 1e9, 1e18}) {
            LinearProgram program = usual;
            for (std::size_t i = 0; i < usual.variables().size(); ++i) program.variable(i).cost *= scale;
            const auto solution = solve_mixed_integer(program, {});
            CAPTURE(seed, scale);
            CHECK(solution.objective / scale == Approx(best).epsilon(1e-9));
            CHECK(solution.bound <= solution.objective);
        }
    }
}

TEST_CASE("a cost on which Clp would end the process is an error") {
    LinearProgram program;
    program.add({.lower = 1, .upper = 1, .cost = 1e30});
    program.add({.upper = 1, .cost = 1});
    CHECK_THROWS_WITH(solve_relaxation(program), Catch::Contains("too large"));
}

TEST_CASE("a factor that is rounding noise is dropped, and a small one is kept") {
    LinearProgram program;
    for (int i = 0; i < 3; ++i) program.add({.upper = 1});
    const auto row =
        program.add({{0, 262}, {1, 262 - (695.6379999999999 - 433.638)}, {2, 1e-6}}, {.upper = 1});
    REQUIRE(program.terms(row).size() == 2);
    CHECK(program.terms(row)[1].variable == 2);
}

TEST_CASE("a tie rule evens out the distances that can move, and picks among equal duals") {
    LinearProgram program;
    for (const double most : {10, 30, 60}) program.add({.upper = most, .cost = 5});
    const auto dear = program.add({.upper = 100, .cost = 9});
    program.add({{1, 1}, {2, 1}}, {.upper = 95});
    program.add({{2, 1}, {dear, 1}}, {.upper = 60});
    const auto balance = program.add({{0, 1}, {1, 1}, {2, 1}, {dear, 1}}, {50, 50, true});
    const TieRule by_size{{{{{0, 1}}, 0, 10}, {{{1, 1}}, 0, 30}, {{{2, 1}}, 0, 60}}};
    using Values = std::vector<double>;
    CHECK_THAT(solve_relaxation(program, {.values = by_size}).values, Catch::Approx(Values{5, 15, 30, 0}));

    program.variable(0).lower = 9.5;
    CHECK_THAT(solve_relaxation(program, {.values = by_size}).values,
               Catch::Approx(Values{9.5, 13.5, 27, 0}));

    // With the cheap variables full and the dear one at 0, every dual from 5 to 9 is right.
    program.row(1).upper = 200;
    program.row(balance) = {100, 100, true};
    const auto nearest_to = [&](double origin) {
        return solve_relaxation(program, {.duals = {{{{{balance, 1}}, origin}}}}).duals[balance];
    };
    CHECK(nearest_to(0) == Approx(5));
    CHECK(nearest_to(7) == Approx(7));
    CHECK(nearest_to(20) == Approx(9));
}

TEST_CASE("a search that runs out of nodes gives a true bound, and the same bits each time") {
    const LinearProgram program = knapsack(32, 8, Random(1));
    const auto first = solve_mixed_integer(program, {.nodes = 5});
    const auto optimum = solve_mixed_integer(program, {});
    const auto again = solve_mixed_integer(program, {.nodes = 5});
    REQUIRE(first.solved());
    CHECK(first.bound < optimum.objective - 1e-3);
    CHECK(first.objective >= optimum.objective - 1e-9);
    CHECK(again.values == first.values);
    CHECK(again.bound == first.bound);
}

TEST_CASE("spent iterations end a search that has nodes left, with a solution and a true bound") {
    const LinearProgram program = knapsack(18, 8, Random(3));
    const double optimum = best_by_enumeration(program);
    const auto search = [&](std::int64_t iterations) {
        linear::Allowance allowance{iterations};
        return linear::TreeSearch(program, program.variables(), allowance)
            .run(linear::Tactic::thorough, {}, {})
            .value();
    };
    const ProgramSolution cut_short = search(100);
    REQUIRE(cut_short.solved());
    CHECK(cut_short.bound < optimum - 0.1);
    CHECK(cut_short.objective >= optimum - 1e-9);
    CHECK(search(100).values == cut_short.values);
    CHECK(search(10'000'000).bound == Approx(optimum).epsilon(1e-6));
}

TEST_CASE("a large and hard program is tightened, and its optimum lies between the bound and the solution") {
    for (const auto& [count, nodes] : {std::pair(2U, 10'000), std::pair(30U, 10)}) {
        CAPTURE(count);
        const ManyKnapsacks many(count);
        int tightenings = 0;
        const auto search = [&, limits = SearchLimits{.nodes = nodes}] {
            return BranchAndCut(many.whole.program, limits,
                                [&] {
                                    ++tightenings;
                                    return many.whole;
                                })
                .solve();
        };
        const ProgramSolution found = search();
        REQUIRE(found.solved());
        CHECK(tightenings == 1);
        CHECK(found.objective >= many.optimum - 1e-6);
        CHECK(found.bound <= many.optimum + 1e-6);
        CHECK(found.bound > solve_relaxation(many.whole.program).objective + 0.1);
        CHECK((found.objective - found.bound < 1e-4) == (nodes > 10));
        CHECK(search().values == found.values);
    }
}

TEST_CASE("a small program is tightened only if the plain tree leaves it over 1% off") {
    const ManyKnapsacks many(GENERATE(1U, 30U), 0);
    const SearchLimits limits{.nodes = many.whole.chains.size() == 1 ? 1000 : 0};
    const ProgramSolution plain = solve_mixed_integer(many.whole.program, limits);
    bool is_tightened = false;
    const ProgramSolution found = BranchAndCut(many.whole.program, limits, [&] {
                                      is_tightened = true;
                                      return many.whole;
                                  }).solve();
    CHECK(is_tightened == (limits.nodes == 0));
    CHECK(is_tightened == !linear::is_within(plain, 0.01));
    CHECK(found.objective <= plain.objective);
    CHECK(found.objective >= many.optimum - 1e-6);
    CHECK(found.bound <= many.optimum + 1e-6);
}

TEST_CASE("a search that finds no solution within its nodes says so") {
    LinearProgram program;
    LinearProgram::Terms weights;
    Random random(4);
    double wanted = 0;
    for (std::size_t i = 0; i < 16; ++i) {
        weights.push_back({program.add({.upper = 1, .cost = 1, .whole = true}), random.uniform(100, 200)});
        if (i % 2 == 0) wanted += weights.back().factor;
    }
    program.add(weights, {wanted - 1e-4, wanted + 1e-4});
    CHECK(solve_mixed_integer(program, {.nodes = 2}).status == Status::out_of_nodes);
}

TEST_CASE("solving installs no signal handler") {
    calls_of_signal = 0;
    solve_relaxation(knapsack(30, 8, Random(2)));
    solve_mixed_integer(knapsack(60, 8, Random(2)), {.nodes = 300});
    CHECK(calls_of_signal == 0);

    ClpSimplex usual;
    usual.setLogLevel(0);
    usual.resize(0, 1);
    const int column = 0;
    const double factor = 1;
    usual.addRow(1, &column, &factor, 1, 2);
    ClpSolve options;
    options.setPresolveType(ClpSolve::presolveOff);
    usual.initialSolve(options);
    CHECK(calls_of_signal > 0);
}
