#include <algorithm>
#include <cmath>
#include <utility>

#include "core/error.hpp"
#include "numerics/linear/neighbourhoods.hpp"

namespace meritsweep {
namespace linear {
namespace {

/// With fewer rows, the plain tree is as quick as any search of a part.
constexpr std::size_t rows_of_a_large_program = 2000;

/// Within this many times the gap that is asked for, tightening is not worth its own cost.
constexpr double all_but = 1.25;

/// A faulty cut can make a program seem infeasible, so that answer needs a second opinion.
bool is_credible(const std::optional<ProgramSolution>& answer) {
    return answer && answer->status != ProgramSolution::Status::infeasible;
}

bool belies(const ProgramSolution& solution, double bound) {
    return solution.objective < bound - 1e-6 * std::abs(bound);
}

/// The cheaper solution of two, with the higher bound. If that passes the solution by more than rounding,
/// it is false, and is left for the caller to see.
ProgramSolution best_of(const ProgramSolution& first, const ProgramSolution& second) {
    if (!second.solved()) return first;
    if (!first.solved()) return second;
    ProgramSolution best = second.objective < first.objective ? second : first;
    best.bound = std::max(first.bound, second.bound);
    if (!belies(best, best.bound)) best.bound = std::min(best.bound, best.objective);
    return best;
}

}  // namespace
}  // namespace linear

/// A search rounds the relaxation first. If that leaves a small gap, or the program is small, Cbc's tree
/// closes it. Otherwise the tree would spend its nodes on looking for solutions, so the program is tightened,
/// the solution is improved part by part, and the tree has only to raise the bound.
struct BranchAndCut::State {
    const LinearProgram& program;
    SearchLimits limits;
    std::function<Tightened()> tighten;
    linear::Allowance allowance{};
    std::int64_t least_iterations = limits.iterations();  ///< For the next search.
    std::unique_ptr<linear::TreeSearch> root{};
    std::size_t rows_at_root = 0;

    /// Without a relaxation there is no bound, so it is solved whatever it takes, and is not counted.
    linear::TreeSearch& current_root() {
        if (!root || rows_at_root != program.rows().size()) {
            const linear::Allowance before = allowance;
            root = std::make_unique<linear::TreeSearch>(program, program.variables(), allowance);
            rows_at_root = program.rows().size();
            allowance = before;
        }
        return *root;
    }

    bool is_final(const ProgramSolution& best) const {
        return best.solved() && (allowance.is_spent() || linear::is_within(best, limits.relative_gap));
    }

    /// Nothing if an answer fails a check.
    std::optional<ProgramSolution> search_tightened(const ProgramSolution& known) {
        using namespace linear;
        const Tightened tight = tighten();
        const auto tree = std::exchange(root, nullptr);
        tree->tighten(tight.program);
        const ProgramSolution found = improved(known, tight, tree->relaxed(), limits, allowance);
        if (!found.solved() || belies(found, tree->relaxed().objective)) return std::nullopt;
        ProgramSolution best = best_of(found, known);
        if (is_final(best)) return best;
        const auto proven = tree->run(Tactic::proving, limits, best);
        if (!is_credible(proven)) return std::nullopt;
        return best_of(*proven, best);
    }

    /// From close by, a few nodes often do.
    std::optional<ProgramSolution> search_large(const ProgramSolution& nearby, ProgramSolution known) {
        using namespace linear;
        if (is_within(nearby, nearly * limits.relative_gap)) {
            const SearchLimits briefly{limits.relative_gap, std::min<std::int64_t>(limits.nodes, 20)};
            if (const auto found = root->run(Tactic::thorough, briefly, nearby); is_credible(found))
                known = best_of(*found, known);
            if (is_final(known)) return known;
        }
        return search_tightened(known);
    }

    /// A small program can be hard too. If the plain tree has left it far off, it gets as much work again.
    ProgramSolution tightened_if_far(const ProgramSolution& best) {
        using namespace linear;
        constexpr double far = 0.01;
        if (!tighten || !best.solved() || is_within(best, std::max(far, limits.relative_gap)) ||
            current_root().size() >= rows_of_a_large_program)
            return best;
        allowance.iterations = std::max(allowance.iterations, 2 * least_iterations);
        return search_tightened(best).value_or(best);
    }

    ProgramSolution search(const ProgramSolution& earlier) {
        using namespace linear;
        allowance.iterations = std::max(allowance.iterations, least_iterations);
        least_iterations /= 2;
        if (!current_root().relaxed().solved()) return {};
        ProgramSolution nearby = search_nearby(program, root->relaxed(), limits, allowance);
        if (is_within(nearby, limits.relative_gap)) return nearby;
        ProgramSolution known = best_of(nearby, earlier);
        if (known.solved() && allowance.is_spent()) return known;
        if (tighten && root->size() >= rows_of_a_large_program &&
            !is_within(nearby, all_but * limits.relative_gap)) {
            if (const auto found = search_large(nearby, known)) return *found;
        }
        if (const auto found = current_root().run(Tactic::thorough, limits, nearby); is_credible(found))
            return tightened_if_far(best_of(*found, earlier));
        if (const auto found = root->run(Tactic::cautious, limits, nearby)) return best_of(*found, earlier);
        throw EvaluationError(
            "Cbc gave no answer that passes its checks. Look for costs or capacities of very different "
            "sizes");
    }
};

BranchAndCut::BranchAndCut(const LinearProgram& program, const SearchLimits& limits,
                           std::function<Tightened()> tighten)
    : state_(std::make_unique<State>(State{program, limits, std::move(tighten)})) {}

BranchAndCut::~BranchAndCut() = default;

ProgramSolution BranchAndCut::relaxed() {
    return state_->current_root().relaxed();
}

ProgramSolution BranchAndCut::solve(const ProgramSolution& earlier) {
    return state_->search(earlier);
}

ProgramSolution solve_mixed_integer(const LinearProgram& program, const SearchLimits& limits) {
    return BranchAndCut(program, limits).solve();
}

}  // namespace meritsweep
