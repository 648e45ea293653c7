#include "numerics/linear_program.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/linear/ties.hpp"

namespace meritsweep {

std::size_t LinearProgram::add(const Variable& variable) {
    variables_.push_back(variable);
    return variables_.size() - 1;
}

void LinearProgram::fix(std::size_t variable, double value) {
    variables_[variable].lower = variables_[variable].upper = value;
}

std::size_t LinearProgram::add(const Terms& terms, const Row& row) {
    // Clp scales a row by its smallest factor too. One of 1e-14 makes it prove optima that are none.
    double noise = 0;
    for (const Term& term : terms) noise = std::max(noise, 1e-12 * std::abs(term.factor));
    std::ranges::copy_if(terms, std::back_inserter(terms_),
                         [&](const Term& term) { return std::abs(term.factor) > noise; });
    row_starts_.push_back(terms_.size());
    rows_.push_back(row);
    return rows_.size() - 1;
}

std::span<const LinearProgram::Term> LinearProgram::terms(std::size_t row) const {
    return std::span(terms_).subspan(row_starts_[row], row_starts_[row + 1] - row_starts_[row]);
}

double value_of(std::span<const LinearProgram::Term> terms, std::span<const double> values) {
    double sum = 0;
    for (const auto& term : terms) sum += term.factor * values[term.variable];
    return sum;
}

ProgramSolution solve_relaxation(const LinearProgram& program, const TieRules& ties) {
    const auto reduced = linear::reduce(program, program.variables());
    if (!reduced) return {};
    auto vertex = linear::Simplex().solve(*reduced);
    if (!vertex) return {};
    if (!ties.values.empty()) linear::break_ties_of_values(*reduced, ties.values, *vertex);
    if (!ties.duals.empty()) linear::break_ties_of_duals(*reduced, ties.duals, *vertex);
    ProgramSolution solution = reduced->expanded(vertex->values);
    solution.duals.resize(program.rows().size());
    for (std::size_t i = 0; i < reduced->kept_rows.size(); ++i)
        solution.duals[reduced->kept_rows[i]] = vertex->duals[i] * vertex->cost_unit;
    return solution;
}

}  // namespace meritsweep
