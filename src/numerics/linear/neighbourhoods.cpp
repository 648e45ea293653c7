#include "numerics/linear/neighbourhoods.hpp"

#include <algorithm>
#include <cmath>

namespace meritsweep::linear {
namespace {

using Chain = std::vector<std::size_t>;

std::int64_t few_nodes(const SearchLimits& limits) {
    return std::min<std::int64_t>(limits.nodes, 100);
}

struct Improvement {
    const Tightened& tight;
    const ProgramSolution& relaxed;
    const SearchLimits& limits;
    Allowance& allowance;
    ProgramSolution best;

    bool is_over() const {
        return best.solved() && (allowance.is_spent() || is_within(best, limits.relative_gap));
    }

    void keep_if_better(const ProgramSolution& found) {
        if (found.solved() && (!best.solved() || found.objective < best.objective)) best = found;
        best.bound = std::min(relaxed.objective, best.objective);
    }

    /// Each link of a chain keeps its value in `held`, unless `is_free(chain, t)`.
    template <class IsFree>
    void search(const ProgramSolution& held, const ProgramSolution& start, IsFree is_free) {
        if (is_over()) return;
        std::vector<Variable> variables = tight.program.variables();
        for (const Chain& chain : tight.chains) {
            for (std::size_t t = 0; t < chain.size(); ++t) {
                Variable& link = variables[chain[t]];
                if (!is_free(chain, t)) link.lower = link.upper = std::round(held.values[chain[t]]);
            }
        }
        keep_if_better(TreeSearch(tight.program, std::move(variables), allowance)
                           .run(Tactic::finding, {limits.relative_gap / 2, few_nodes(limits)}, start)
                           .value_or(ProgramSolution()));
    }

    void free_fractions() {
        search(relaxed, {}, [&](const Chain& chain, std::size_t t) {
            const double value = relaxed.values[chain[t]];
            return std::abs(value - std::round(value)) > 1e-6;
        });
    }

    void free_disputed_chains() {
        search(best, best, [&](const Chain& chain, std::size_t /*t*/) {
            return std::ranges::any_of(
                chain, [&](std::size_t i) { return std::abs(relaxed.values[i] - best.values[i]) > 1e-4; });
        });
    }

    /// Each overlaps the last by half.
    void free_stretches() {
        constexpr std::size_t step = 4;
        std::size_t length = 0;
        for (const Chain& chain : tight.chains) length = std::max(length, chain.size());
        for (std::size_t first = 0; first + step < length; first += step) {
            search(best, best,
                   [&](const Chain& /*chain*/, std::size_t t) { return t >= first && t < first + 2 * step; });
        }
    }
};

}  // namespace

ProgramSolution search_nearby(const LinearProgram& program, const ProgramSolution& relaxed,
                              const SearchLimits& limits, Allowance& allowance) {
    std::vector<Variable> variables = program.variables();
    for (std::size_t i = 0; i < variables.size(); ++i) {
        if (!variables[i].whole) continue;
        variables[i].lower = std::floor(relaxed.values[i] + bound_tolerance);
        variables[i].upper = std::ceil(relaxed.values[i] - bound_tolerance);
    }
    ProgramSolution nearby = TreeSearch(program, std::move(variables), allowance)
                                 .run(Tactic::thorough, {limits.relative_gap / 10, few_nodes(limits)}, {})
                                 .value_or(ProgramSolution());
    nearby.bound = std::min(relaxed.objective, nearby.objective);
    return nearby;
}

ProgramSolution improved(ProgramSolution best, const Tightened& tight, const ProgramSolution& relaxed,
                         const SearchLimits& limits, Allowance& allowance) {
    best.bound = std::min(relaxed.objective, best.objective);
    Improvement round{tight, relaxed, limits, allowance, std::move(best)};
    round.free_fractions();
    while (round.best.solved()) {
        const double before = round.best.objective;
        round.free_disputed_chains();
        round.free_stretches();
        const bool has_gained = round.best.objective < before - 1e-4 * std::abs(before);
        if (!has_gained || is_within(round.best, nearly * limits.relative_gap)) break;
    }
    return std::move(round.best);
}

}  // namespace meritsweep::linear
