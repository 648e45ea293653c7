#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <span>
#include <vector>

namespace meritsweep {

/// A minimisation, for Clp and Cbc. Solving prints nothing, installs no signal handler, reads no clock,
/// and gives the same bits whatever was solved before. One thread at a time may solve.
///
/// Neither solver is taken at its word: what it returns is checked against the program. If that fails, a
/// more cautious method is tried, and after that EvaluationError is thrown.
class LinearProgram {
public:
    static constexpr double unlimited = std::numeric_limits<double>::infinity();

    struct Variable {
        double lower = 0;
        double upper = unlimited;
        double cost = 0;
        bool whole = false;
        bool branch_first = false;
    };

    struct Term {
        std::size_t variable = 0;
        double factor = 0;
    };
    using Terms = std::vector<Term>;

    struct Row {
        double lower = -unlimited;
        double upper = unlimited;
        bool priced = false;  ///< Its dual value is wanted, so it is never turned into a bound.
    };

    std::size_t add(const Variable& variable);
    void fix(std::size_t variable, double value);

    /// No variable may stand in `terms` twice. A factor that is rounding noise beside the largest is dropped.
    std::size_t add(const Terms& terms, const Row& row);

    Variable& variable(std::size_t index) { return variables_[index]; }
    Row& row(std::size_t index) { return rows_[index]; }

    const std::vector<Variable>& variables() const { return variables_; }
    const std::vector<Row>& rows() const { return rows_; }
    std::span<const Term> terms(std::size_t row) const;

private:
    std::vector<Variable> variables_;
    std::vector<Row> rows_;
    Terms terms_;
    std::vector<std::size_t> row_starts_{0};
};

double value_of(std::span<const LinearProgram::Term> terms, std::span<const double> values);

struct ProgramSolution {
    enum class Status { solved, infeasible, out_of_nodes };

    Status status = Status::infeasible;  ///< `out_of_nodes` only if no solution at all was found.
    double objective = 0;
    double bound = 0;  ///< No solution has a lower objective.
    std::vector<double> values;
    std::vector<double> duals;  ///< Of priced rows, from `solve_relaxation`: the objective's rise per unit.

    bool solved() const { return status == Status::solved; }
};

struct SearchLimits {
    double relative_gap = 0;
    std::int64_t nodes = 1'000'000;

    /// After these a search stops too, once it has a solution. Nodes alone are a poor measure of work, as one
    /// can take from a few simplex iterations to thousands.
    std::int64_t iterations() const { return 200 * std::max<std::int64_t>(nodes, 1000); }
};

/// What the author of a program can add when it proves hard.
struct Tightened {
    /// The same variables, costs and optimum, with fewer fractional solutions. Rows are added at the end, and
    /// an old row that they imply may lose its limits. More variables may be declared whole.
    LinearProgram program;
    /// The whole variables that settle the others, such as each unit's `on`, in the order of time.
    std::vector<std::vector<std::size_t>> chains;
};

/// How far a sum of terms lies from `origin`, to either side, in multiples of `unit`.
struct Distance {
    LinearProgram::Terms terms;
    double origin = 0;
    double unit = 1;
};

/// Picks one of many optima. Group by group, the largest distance is made as small as it can be, then the
/// next largest, and so on. That leaves each sum one value, whatever the order of the variables and rows,
/// and however often a distance is repeated.
using TieRule = std::vector<std::vector<Distance>>;

struct TieRules {
    TieRule values;
    TieRule duals;  ///< Its terms name priced rows, in place of variables.
};

/// Lets whole variables take fractions. Throws EvaluationError if the program is unbounded.
ProgramSolution solve_relaxation(const LinearProgram& program, const TieRules& ties = {});

/// Branch and cut on one program, which may gain rows between searches. It solves a relaxation only once. The
/// first search has the iterations of `limits`. A later one has what is left, or if that is more, a half of
/// them, a quarter, and so on.
class BranchAndCut {
public:
    /// `program` must outlive the object. `tighten` is called only if a search is hard.
    BranchAndCut(const LinearProgram& program, const SearchLimits& limits,
                 std::function<Tightened()> tighten = {});
    ~BranchAndCut();

    /// Without duals.
    ProgramSolution relaxed();

    /// Until the gap is reached or the work is spent. `earlier` may be a solution of the program as it is
    /// now, with a bound that still holds.
    ProgramSolution solve(const ProgramSolution& earlier = {});

private:
    struct State;
    std::unique_ptr<State> state_;
};

ProgramSolution solve_mixed_integer(const LinearProgram& program, const SearchLimits& limits);

}  // namespace meritsweep
