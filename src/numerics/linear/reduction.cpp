#include "numerics/linear/reduction.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace meritsweep::linear {
namespace {

bool is_fixed(const Variable& variable) {
    return variable.lower >= variable.upper;
}

enum class RowFate { kept, dropped, violated };

/// Moves what a row says into its variables' bounds, if they can hold all of it.
RowFate absorb(const LinearProgram::Row& row, std::span<const LinearProgram::Term> terms,
               std::vector<Variable>& variables) {
    double constant = 0;
    double size = 0;
    double least = 0;
    double most = 0;
    std::size_t open_terms = 0;
    LinearProgram::Term open;
    for (const auto& term : terms) {
        const Variable& variable = variables[term.variable];
        if (is_fixed(variable)) {
            constant += term.factor * variable.lower;
            size += std::abs(term.factor * variable.lower);
            continue;
        }
        least += std::min(term.factor * variable.lower, term.factor * variable.upper);
        most += std::max(term.factor * variable.lower, term.factor * variable.upper);
        ++open_terms;
        open = term;
    }
    const double lower = row.lower - constant;
    const double upper = row.upper - constant;
    const double slack = bound_tolerance + 1e-14 * size;
    if (least > upper + slack || most < lower - slack) return RowFate::violated;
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
    const double from = std::min(lower / open.factor, upper / open.factor);
    const double to = std::max(lower / open.factor, upper / open.factor);
    variable.lower = std::clamp(from, variable.lower, variable.upper);
    variable.upper = std::clamp(to, variable.lower, variable.upper);
    if (variable.whole) {
        variable.lower = std::ceil(variable.lower - bound_tolerance);
        variable.upper = std::floor(variable.upper + bound_tolerance);
    }
    return variable.whole && variable.lower > variable.upper ? RowFate::violated : RowFate::dropped;
}

void write_out_what_is_kept(const LinearProgram& whole, Reduced& reduced) {
    reduced.position.resize(reduced.variables.size());
    for (std::size_t i = 0; i < reduced.variables.size(); ++i) {
        const Variable& variable = reduced.variables[i];
        if (is_fixed(variable)) {
            reduced.fixed_cost += variable.cost * variable.lower;
        } else {
            reduced.position[i] = reduced.program.add(variable);
            reduced.kept_variables.push_back(i);
        }
    }
    LinearProgram::Terms open;
    for (const std::size_t i : reduced.kept_rows) {
        const double constant = reduced.split(whole.terms(i), open);
        const LinearProgram::Row& row = whole.rows()[i];
        reduced.program.add(open, {row.lower - constant, row.upper - constant, row.priced});
    }
}

}  // namespace

double Reduced::split(std::span<const LinearProgram::Term> terms, LinearProgram::Terms& open) const {
    double constant = 0;
    open.clear();
    for (const auto& [variable, factor] : terms) {
        if (const auto kept = position[variable]) {
            open.push_back({*kept, factor});
        } else {
            constant += factor * variables[variable].lower;
        }
    }
    return constant;
}

std::vector<double> Reduced::kept_of(std::span<const double> values) const {
    std::vector<double> kept(kept_variables.size());
    std::ranges::transform(kept_variables, kept.begin(), [&](std::size_t i) { return values[i]; });
    return kept;
}

ProgramSolution Reduced::expanded(std::span<const double> kept_values) const {
    ProgramSolution solution{.status = ProgramSolution::Status::solved};
    solution.values.reserve(variables.size());
    for (std::size_t i = 0; i < variables.size(); ++i) {
        const auto kept = position[i];
        solution.values.push_back(kept ? within_bounds(variables[i], kept_values[*kept])
                                       : variables[i].lower);
        solution.objective += variables[i].cost * solution.values.back();
    }
    solution.bound = solution.objective;
    return solution;
}

double within_bounds(const Variable& variable, double value) {
    constexpr double noise = 1e-10;
    if (value < variable.lower + noise) return variable.lower;
    return value > variable.upper - noise ? variable.upper : value;
}

std::optional<Reduced> reduce(const LinearProgram& program, std::vector<Variable> variables) {
    if (std::ranges::any_of(variables,
                            [](const Variable& v) { return v.lower > v.upper + bound_tolerance; })) {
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
    write_out_what_is_kept(program, reduced);
    return reduced;
}

}  // namespace meritsweep::linear
