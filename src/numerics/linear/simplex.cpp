#include "numerics/linear/simplex.hpp"

#include <fmt/format.h>

#include <CoinHelperFunctions.hpp>
#include <CoinPackedMatrix.hpp>
#include <algorithm>
#include <cmath>

#include "core/error.hpp"

namespace meritsweep::linear {
namespace {

/// A power of two, by which the middle cost comes to between 32 and 64, unless the largest would then pass
/// about 1e9. Equal costs count once, so that a penalty in every hour and place is not the middle one.
double unit_of_costs(const std::vector<Variable>& variables) {
    std::vector<double> sizes;
    for (const Variable& variable : variables) {
        if (variable.cost != 0) sizes.push_back(std::abs(variable.cost));
    }
    if (sizes.empty()) return 1;
    std::ranges::sort(sizes);
    sizes.erase(std::unique(sizes.begin(), sizes.end()), sizes.end());
    return std::ldexp(1.0,
                      std::max(std::ilogb(sizes[(sizes.size() - 1) / 2]) - 5, std::ilogb(sizes.back()) - 29));
}

double finite(double limit) {
    return std::clamp(limit, -COIN_DBL_MAX, COIN_DBL_MAX);
}

/// A sum, with the size of its terms, on which its rounding error depends.
struct CheckedSum {
    double value = 0;
    double size = 0;

    void add(double term) {
        value += term;
        size += std::abs(term);
    }
    double slack() const { return 10 * bound_tolerance + 1e-11 * size; }
};

/// The conditions of an optimum for a variable or a row: it keeps its limits, and if moving it would lower
/// the cost, it already lies at the limit on that side.
bool is_at_rest(const CheckedSum& level, double lower, double upper, const CheckedSum& cost_of_rise) {
    const double above = level.value - lower;
    const double below = upper - level.value;
    return above >= -level.slack() && below >= -level.slack() &&
           (cost_of_rise.value <= cost_of_rise.slack() || above <= level.slack()) &&
           (cost_of_rise.value >= -cost_of_rise.slack() || below <= level.slack());
}

}  // namespace

void Simplex::load(const Reduced& reduced) {
    const LinearProgram& program = reduced.program;
    std::vector<double> lower, upper, cost;
    for (const Variable& variable : program.variables()) {
        lower.push_back(finite(variable.lower));
        upper.push_back(finite(variable.upper));
        cost.push_back(variable.cost / cost_unit_);
    }
    lower.push_back(1);
    upper.push_back(1);
    cost.push_back(reduced.fixed_cost / cost_unit_);
    // Clp ends the process on a cost of 1e25.
    if (!std::ranges::all_of(cost, [](double value) { return std::abs(value) < 1e24; }))
        throw EvaluationError("a cost is too large for Clp beside the others");

    std::vector<double> row_lower, row_upper, factors;
    std::vector<int> columns;
    std::vector<CoinBigIndex> starts{0};
    for (std::size_t i = 0; i < program.rows().size(); ++i) {
        for (const auto& term : program.terms(i)) {
            columns.push_back(static_cast<int>(term.variable));
            factors.push_back(term.factor);
        }
        starts.push_back(static_cast<CoinBigIndex>(columns.size()));
        row_lower.push_back(finite(program.rows()[i].lower));
        row_upper.push_back(finite(program.rows()[i].upper));
    }
    const CoinPackedMatrix matrix(false, static_cast<int>(cost.size()), static_cast<int>(row_lower.size()),
                                  starts.back(), factors.data(), columns.data(), starts.data(), nullptr);
    model_.setLogLevel(0);
    model_.loadProblem(matrix, lower.data(), upper.data(), cost.data(), row_lower.data(), row_upper.data());
}

std::optional<Vertex> Simplex::proven_vertex(const LinearProgram& program) const {
    // The other secondary statuses say that only the scaled program was solved, or that Clp gave up.
    constexpr int has_no_rows = 6;
    if (!model_.isProvenOptimal() ||
        (model_.secondaryStatus() != 0 && model_.secondaryStatus() != has_no_rows))
        return std::nullopt;

    const std::vector<Variable>& variables = program.variables();
    Vertex vertex{.values = {model_.getColSolution(), model_.getColSolution() + variables.size()},
                  .duals = {model_.getRowPrice(), model_.getRowPrice() + program.rows().size()},
                  .cost_unit = cost_unit_};
    std::vector<CheckedSum> costs(variables.size());
    for (std::size_t i = 0; i < variables.size(); ++i) {
        costs[i].add(variables[i].cost / cost_unit_);
        vertex.values[i] = within_bounds(variables[i], vertex.values[i]);
    }
    for (std::size_t i = 0; i < program.rows().size(); ++i) {
        CheckedSum level;
        for (const auto& [variable, factor] : program.terms(i)) {
            level.add(factor * vertex.values[variable]);
            costs[variable].add(-factor * vertex.duals[i]);
        }
        if (!is_at_rest(level, program.rows()[i].lower, program.rows()[i].upper, {vertex.duals[i]}))
            return std::nullopt;
    }
    for (std::size_t i = 0; i < variables.size(); ++i) {
        if (!is_at_rest({vertex.values[i]}, variables[i].lower, variables[i].upper, costs[i]))
            return std::nullopt;
        vertex.reduced_costs.push_back(costs[i].value);
    }
    return vertex;
}

// Unlike `initialSolve`, `dual` and `primal` leave the signal handlers alone.
std::optional<Vertex> Simplex::solve(const Reduced& reduced) {
    cost_unit_ = unit_of_costs(reduced.program.variables());
    load(reduced);
    CoinSeedRandom(1);  // Parts of COIN-OR draw from one stream for the whole process.
    model_.setPerturbation(50);
    model_.dual();
    if (auto vertex = proven_vertex(reduced.program)) return vertex;

    const bool seemed_infeasible = model_.isProvenPrimalInfeasible();
    model_.scaling(0);
    model_.setPerturbation(100);
    model_.primal();
    if (auto vertex = proven_vertex(reduced.program)) return vertex;
    if (seemed_infeasible && model_.isProvenPrimalInfeasible()) return std::nullopt;

    model_.allSlackBasis(true);
    model_.setPrimalTolerance(bound_tolerance / 100);
    model_.dual();
    if (auto vertex = proven_vertex(reduced.program)) return vertex;
    if (model_.isProvenPrimalInfeasible()) return std::nullopt;
    if (model_.isProvenDualInfeasible()) throw EvaluationError("a linear program is unbounded");
    throw EvaluationError(
        fmt::format("Clp gave no answer that passes its checks (status {}, secondary status {}). "
                    "Look for costs or capacities of very different sizes",
                    model_.status(), model_.secondaryStatus()));
}

}  // namespace meritsweep::linear
