#include "numerics/linear_program.hpp"

#include <fmt/core.h>

#include <CbcHeuristicDiveCoefficient.hpp>
#include <CbcHeuristicRINS.hpp>
#include <CbcModel.hpp>
#include <CglGomory.hpp>
#include <CglMixedIntegerRounding2.hpp>
#include <OsiClpSolverInterface.hpp>
#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

#include "core/error.hpp"

namespace meritsweep {
namespace {

using Variable = LinearProgram::Variable;

constexpr double tolerance = 1e-7;

/// A program without its fixed variables, and without the rows that are bounds in disguise or cannot bind.
/// With a commitment fixed that is most of it, and this costs far less than Clp's presolve.
struct Reduced {
    std::vector<Variable> variables;  ///< All of them, with their tightened bounds.
    std::vector<std::size_t> kept_variables;
    std::vector<std::size_t> kept_rows;
};

bool is_fixed(const Variable& variable) {
    return variable.lower >= variable.upper;
}

enum class RowFate { kept, dropped, violated };

/// Moves what a row says into its variables' bounds, if they can hold all of it.
RowFate absorb(const LinearProgram::Row& row, std::span<const LinearProgram::Term> terms,
               std::vector<Variable>& variables) {
    double constant = 0;
    double least = 0;
    double most = 0;
    std::size_t open_terms = 0;
    LinearProgram::Term open;
    for (const auto& term : terms) {
        const Variable& variable = variables[term.variable];
        if (is_fixed(variable)) {
            constant += term.factor * variable.lower;
            continue;
        }
        least += std::min(term.factor * variable.lower, term.factor * variable.upper);
        most += std::max(term.factor * variable.lower, term.factor * variable.upper);
        ++open_terms;
        open = term;
    }
    const double lower = row.lower - constant;
    const double upper = row.upper - constant;
    if (least > upper + tolerance || most < lower - tolerance) return RowFate::violated;
    if (row.priced) return RowFate::kept;
    if (open_terms == 0 || (least >= lower && most <= upper)) return RowFate::dropped;
    if (least >= upper) {
        for (const auto& term : terms) {
            Variable& variable = variables[term.variable];
            if (!is_fixed(variable))
                variable.lower = variable.upper = term.factor > 0 ? variable.lower : variable.upper;
        }
        return RowFate::dropped;
    }
    if (open_terms > 1) return RowFate::kept;
    Variable& variable = variables[open.variable];
    variable.lower = std::max(variable.lower, std::min(lower / open.factor, upper / open.factor));
    variable.upper = std::min(variable.upper, std::max(lower / open.factor, upper / open.factor));
    if (variable.whole) {
        variable.lower = std::ceil(variable.lower - tolerance);
        variable.upper = std::floor(variable.upper + tolerance);
    }
    return variable.lower > variable.upper + tolerance ? RowFate::violated : RowFate::dropped;
}

/// The program with these `variables` in place of its own. Nothing if that is plainly infeasible.
std::optional<Reduced> reduce(const LinearProgram& program, std::vector<Variable> variables) {
    if (std::ranges::any_of(variables, [](const Variable& v) { return v.lower > v.upper + tolerance; })) {
        return std::nullopt;
    }
    Reduced reduced{.variables = std::move(variables),
                    .kept_rows = std::vector<std::size_t>(program.rows().size())};
    std::iota(reduced.kept_rows.begin(), reduced.kept_rows.end(), 0);
    for (std::vector<std::size_t> rows; rows.size() != reduced.kept_rows.size();) {
        rows = std::exchange(reduced.kept_rows, {});
        for (const std::size_t row : rows) {
            const RowFate fate = absorb(program.rows()[row], program.terms(row), reduced.variables);
            if (fate == RowFate::violated) return std::nullopt;
            if (fate == RowFate::kept) reduced.kept_rows.push_back(row);
        }
    }
    for (std::size_t i = 0; i < reduced.variables.size(); ++i) {
        if (!is_fixed(reduced.variables[i])) reduced.kept_variables.push_back(i);
    }
    return reduced;
}

double finite(double limit) {
    return std::clamp(limit, -COIN_DBL_MAX, COIN_DBL_MAX);
}

/// Loads the kept variables, and after them one held at 1 that bears the fixed variables' cost, so that
/// a relative gap refers to the whole objective.
void load(const LinearProgram& program, const Reduced& reduced, ClpSimplex& simplex) {
    std::vector<int> column_of(reduced.variables.size(), -1);
    std::vector<double> lower, upper, cost;
    double fixed_cost = 0;
    for (std::size_t i = 0; i < reduced.variables.size(); ++i) {
        const Variable& variable = reduced.variables[i];
        if (is_fixed(variable)) {
            fixed_cost += variable.cost * variable.lower;
            continue;
        }
        column_of[i] = static_cast<int>(cost.size());
        lower.push_back(finite(variable.lower));
        upper.push_back(finite(variable.upper));
        cost.push_back(variable.cost);
    }
    lower.push_back(1);
    upper.push_back(1);
    cost.push_back(fixed_cost);

    std::vector<double> row_lower, row_upper, factors;
    std::vector<int> columns;
    std::vector<CoinBigIndex> starts{0};
    for (const std::size_t i : reduced.kept_rows) {
        double constant = 0;
        for (const auto& term : program.terms(i)) {
            if (column_of[term.variable] < 0) {
                constant += term.factor * reduced.variables[term.variable].lower;
            } else {
                columns.push_back(column_of[term.variable]);
                factors.push_back(term.factor);
            }
        }
        starts.push_back(static_cast<CoinBigIndex>(columns.size()));
        row_lower.push_back(finite(program.rows()[i].lower - constant));
        row_upper.push_back(finite(program.rows()[i].upper - constant));
    }
    const CoinPackedMatrix matrix(false, static_cast<int>(cost.size()), static_cast<int>(row_lower.size()),
                                  starts.back(), factors.data(), columns.data(), starts.data(), nullptr);
    simplex.setLogLevel(0);
    simplex.loadProblem(matrix, lower.data(), upper.data(), cost.data(), row_lower.data(), row_upper.data());
}

/// False if there is no solution. Unlike `initialSolve`, `dual` leaves the signal handlers alone.
bool run_simplex(const LinearProgram& program, const Reduced& reduced, ClpSimplex& simplex) {
    load(program, reduced, simplex);
    CoinSeedRandom(1);  // Parts of COIN-OR draw from one stream for the whole process.
    simplex.setPerturbation(50);
    simplex.dual();
    if (simplex.isProvenPrimalInfeasible()) return false;
    if (simplex.isProvenOptimal()) return true;
    throw EvaluationError(simplex.isProvenDualInfeasible()
                              ? "a linear program is unbounded"
                              : fmt::format("Clp gave up with status {}", simplex.status()));
}

ProgramSolution expanded(const Reduced& reduced, const double* kept_values) {
    ProgramSolution solution{.status = ProgramSolution::Status::solved};
    for (const auto& variable : reduced.variables) solution.values.push_back(variable.lower);
    for (const std::size_t i : reduced.kept_variables) {
        solution.values[i] =
            std::clamp(*kept_values++, reduced.variables[i].lower, reduced.variables[i].upper);
    }
    for (std::size_t i = 0; i < solution.values.size(); ++i) {
        solution.objective += reduced.variables[i].cost * solution.values[i];
    }
    solution.bound = solution.objective;
    return solution;
}

/// Chosen on unit commitments, where further cuts and the feasibility pump cost more than they save.
void choose_cuts_and_heuristics(CbcModel& tree) {
    constexpr int at_root_only = -99;
    CglGomory gomory;
    gomory.setLimitAtRoot(100);
    tree.addCutGenerator(&gomory, at_root_only);
    CglMixedIntegerRounding2 rounding(1, true, 1);
    tree.addCutGenerator(&rounding, at_root_only);
    tree.setMaximumCutPassesAtRoot(5);
    tree.setMaximumCutPasses(1);
    tree.setNumberStrong(5);
    tree.setNumberBeforeTrust(5);

    CbcHeuristicDiveCoefficient dive(tree);
    tree.addHeuristic(&dive);
    CbcHeuristicRINS rins(tree);
    tree.addHeuristic(&rins);
}

/// Cbc's search below a solved relaxation. It starts from `known`, if that is a solution.
ProgramSolution search(const Reduced& reduced, ClpSimplex& simplex, const SearchLimits& limits,
                       const ProgramSolution& known) {
    OsiClpSolverInterface solver(&simplex);
    solver.messageHandler()->setLogLevel(0);
    ClpSolve options;
    options.setSpecialOption(2, 1);  // No handler for SIGINT.
    solver.setSolveOptions(options);
    solver.setIntParam(OsiMaxNumIterationHotStart, 50);
    std::vector<int> priorities;
    int column = 0;
    for (const std::size_t i : reduced.kept_variables) {
        if (reduced.variables[i].whole) {
            solver.setInteger(column);
            priorities.push_back(reduced.variables[i].branch_first ? 1 : 2);
        }
        ++column;
    }
    if (priorities.empty()) return expanded(reduced, simplex.primalColumnSolution());

    CbcModel tree(solver);
    tree.setLogLevel(0);
    tree.setAllowableFractionGap(limits.relative_gap);
    tree.setMaximumNodes(static_cast<int>(limits.nodes));
    tree.passInPriorities(priorities.data(), false);
    choose_cuts_and_heuristics(tree);
    if (known.solved()) {
        std::vector<double> start(reduced.kept_variables.size() + 1, 1);
        std::ranges::transform(reduced.kept_variables, start.begin(),
                               [&](std::size_t i) { return known.values[i]; });
        tree.setBestSolution(start.data(), column + 1, known.objective);
    }
    tree.branchAndBound();
    if (tree.bestSolution() == nullptr) {
        return {.status = tree.isProvenInfeasible() ? ProgramSolution::Status::infeasible
                                                    : ProgramSolution::Status::out_of_nodes};
    }
    ProgramSolution solution = expanded(reduced, tree.bestSolution());
    solution.bound = std::min(solution.objective, tree.getBestPossibleObjValue());
    return solution;
}

/// The best solution that keeps the relaxation's whole values and rounds the others either way. When the
/// relaxation is tight, this small search is often the only one needed.
ProgramSolution search_nearby(const LinearProgram& program, const ProgramSolution& relaxed,
                              const SearchLimits& limits) {
    std::vector<Variable> variables = program.variables();
    for (std::size_t i = 0; i < variables.size(); ++i) {
        if (!variables[i].whole) continue;
        variables[i].lower = std::floor(relaxed.values[i] + tolerance);
        variables[i].upper = std::ceil(relaxed.values[i] - tolerance);
    }
    const auto reduced = reduce(program, std::move(variables));
    ClpSimplex simplex;
    if (!reduced || !run_simplex(program, *reduced, simplex)) return {};
    ProgramSolution nearby =
        search(*reduced, simplex, {limits.relative_gap / 10, std::min<std::int64_t>(limits.nodes, 100)}, {});
    nearby.bound = std::min(relaxed.objective, nearby.objective);
    return nearby;
}

}  // namespace

std::size_t LinearProgram::add(const Variable& variable) {
    variables_.push_back(variable);
    return variables_.size() - 1;
}

void LinearProgram::fix(std::size_t variable, double value) {
    variables_[variable].lower = variables_[variable].upper = value;
}

std::size_t LinearProgram::add(const Terms& terms, const Row& row) {
    std::ranges::copy_if(terms, std::back_inserter(terms_),
                         [](const Term& term) { return term.factor != 0; });
    row_starts_.push_back(terms_.size());
    rows_.push_back(row);
    return rows_.size() - 1;
}

std::span<const LinearProgram::Term> LinearProgram::terms(std::size_t row) const {
    return std::span(terms_).subspan(row_starts_[row], row_starts_[row + 1] - row_starts_[row]);
}

ProgramSolution solve_relaxation(const LinearProgram& program) {
    const auto reduced = reduce(program, program.variables());
    ClpSimplex simplex;
    if (!reduced || !run_simplex(program, *reduced, simplex)) return {};
    ProgramSolution solution = expanded(*reduced, simplex.primalColumnSolution());
    solution.duals.resize(program.rows().size());
    const double* dual = simplex.dualRowSolution();
    for (const std::size_t row : reduced->kept_rows) solution.duals[row] = *dual++;
    return solution;
}

ProgramSolution solve_mixed_integer(const LinearProgram& program, const SearchLimits& limits) {
    const auto reduced = reduce(program, program.variables());
    ClpSimplex simplex;
    if (!reduced || !run_simplex(program, *reduced, simplex)) return {};
    ProgramSolution nearby =
        search_nearby(program, expanded(*reduced, simplex.primalColumnSolution()), limits);
    if (nearby.solved() &&
        nearby.objective - nearby.bound <= limits.relative_gap * std::abs(nearby.objective)) {
        return nearby;
    }
    return search(*reduced, simplex, limits, nearby);
}

}  // namespace meritsweep
