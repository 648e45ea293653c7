#include "models/two_settlement/market.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "models/two_settlement/infeasibility.hpp"
#include "models/two_settlement/market_program.hpp"

namespace meritsweep::two_settlement {
namespace {

/// A bound may pass a schedule's cost by rounding. By more, it is false.
double checked_bound(const LinearProgram& program, const ProgramSolution& schedule, double bound) {
    double turnover = 0;
    for (std::size_t i = 0; i < schedule.values.size(); ++i)
        turnover += std::abs(program.variables()[i].cost) * std::max(std::abs(schedule.values[i]), 1e-3);
    if (bound <= schedule.objective + 1e-6 * turnover) return std::min(bound, schedule.objective);
    throw EvaluationError(
        fmt::format("the solver claims that no schedule costs less than {}, but one costs {}", bound,
                    schedule.objective));
}

}  // namespace

std::vector<CommitmentState> Grid::initial_states() const {
    std::vector<CommitmentState> states(units.size());
    std::ranges::transform(*operations.front(), states.begin(), &Operation::initial);
    return states;
}

double Clearing::gap() const {
    const double distance = objective - bound;
    const double size = std::max(std::abs(objective), std::abs(bound));
    return distance > 1e-9 * size ? distance / size : 0;
}

Clearing clear(const Grid& grid, const Market& market, const SearchLimits& limits) {
    const auto required = [&](ProgramSolution solution) {
        if (solution.solved()) return solution;
        throw EvaluationError(solution.status == ProgramSolution::Status::infeasible
                                  ? "no schedule is feasible. " + why_infeasible(grid, market)
                                  : "no schedule was found within max_nodes; raise it");
    };
    MarketProgram problem(grid, market);
    BranchAndCut search(problem.program(), limits, [&] { return problem.tightened(); });
    ProgramSolution committed = required(search.relaxed());
    while (problem.add_near_limits(committed)) committed = required(search.relaxed());
    if (!problem.is_whole(committed)) committed = required(search.solve());
    ProgramSolution priced = required(problem.dispatch(committed));
    while (problem.add_near_limits(priced)) {
        // More limits leave the bound valid, so a commitment that is no dearer or still within the gap can
        // stay.
        const double allowed = std::max(committed.bound + limits.relative_gap * std::abs(committed.bound),
                                        committed.objective + 1e-12 * std::abs(committed.objective));
        priced = problem.dispatch(committed);
        if (priced.solved() && priced.objective <= allowed) continue;
        priced.bound = committed.bound;
        committed = required(search.solve(priced));
        priced = required(problem.dispatch(committed));
    }
    return {problem.cleared_hours(priced), priced.objective,
            checked_bound(problem.program(), priced, committed.bound)};
}

void advance(std::vector<CommitmentState>& states, const ClearedHour& hour) {
    for (std::size_t i = 0; i < states.size(); ++i) states[i] = states[i].after(hour.on[i], hour.unit_mw[i]);
}

}  // namespace meritsweep::two_settlement
