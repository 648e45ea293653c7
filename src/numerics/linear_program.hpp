#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

namespace meritsweep {

/// A minimisation, for Clp and Cbc. Solving prints nothing, installs no signal handler, reads no clock,
/// and gives the same bits whatever was solved before. One thread at a time may solve.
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

    /// No variable may stand in `terms` twice.
    std::size_t add(const Terms& terms, const Row& row);

    const std::vector<Variable>& variables() const { return variables_; }
    const std::vector<Row>& rows() const { return rows_; }
    std::span<const Term> terms(std::size_t row) const;

private:
    std::vector<Variable> variables_;
    std::vector<Row> rows_;
    Terms terms_;
    std::vector<std::size_t> row_starts_{0};
};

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
};

/// Lets whole variables take fractions. Throws EvaluationError if the program is unbounded or Clp gives up.
ProgramSolution solve_relaxation(const LinearProgram& program);

/// Branch and cut, until the gap is reached or the nodes are spent.
ProgramSolution solve_mixed_integer(const LinearProgram& program, const SearchLimits& limits);

}  // namespace meritsweep
