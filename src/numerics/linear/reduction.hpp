#pragma once

#include <optional>

#include "numerics/linear_program.hpp"

namespace meritsweep::linear {

using Variable = LinearProgram::Variable;

/// By which a value may pass a bound, and within which it counts as lying on it.
inline constexpr double bound_tolerance = 1e-7;

/// A program without its fixed variables, and without the rows that are bounds in disguise or cannot bind.
/// With a commitment fixed that is most of it, and this costs far less than Clp's presolve.
struct Reduced {
    LinearProgram program;  ///< What is kept.
    double fixed_cost = 0;

    // Of the whole program.
    std::vector<Variable> variables;                   ///< With their tightened bounds.
    std::vector<std::optional<std::size_t>> position;  ///< Of each variable in `program`.
    std::vector<std::size_t> kept_variables;
    std::vector<std::size_t> kept_rows;

    /// Gives the sum of the fixed terms, and makes the others `open` terms of `program`.
    double split(std::span<const LinearProgram::Term> terms, LinearProgram::Terms& open) const;

    std::vector<double> kept_of(std::span<const double> values) const;
    ProgramSolution expanded(std::span<const double> kept_values) const;
};

/// The value, or the bound that it passes or misses only by rounding.
double within_bounds(const Variable& variable, double value);

/// The program with these `variables` in place of its own. Nothing if that is plainly infeasible.
std::optional<Reduced> reduce(const LinearProgram& program, std::vector<Variable> variables);

}  // namespace meritsweep::linear
