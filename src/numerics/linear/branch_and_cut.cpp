#include <CbcBranchDynamic.hpp>
#include <CbcHeuristicDiveCoefficient.hpp>
#include <CbcModel.hpp>
#include <CbcNode.hpp>
#include <CglGomory.hpp>
#include <CglMixedIntegerRounding2.hpp>
#include <CoinError.hpp>
#include <OsiClpSolverInterface.hpp>
#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "numerics/linear/simplex.hpp"

namespace meritsweep {
namespace linear {
namespace {

using Status = ProgramSolution::Status;

/// Cbc's usual choice of a branch. In 2.10.8 that ends the process if, while branches are tried, the node's
/// objective comes to lie above the cutoff. Such a node is pruned later, so any branch will do for it.
class GuardedDecision : public CbcBranchDynamicDecision {
public:
    CbcBranchDecision* clone() const override { return new GuardedDecision(*this); }

    int betterBranch(CbcBranchingObject* candidate, CbcBranchingObject* best, double rise_up, int open_up,
                     double rise_down, int open_down) override {
        const CbcModel& tree = *candidate->model();
        const CbcNode* node = tree.currentNode();
        if (node != nullptr && node->objectiveValue() > tree.getCutoff()) return best == nullptr ? 1 : 0;
        return CbcBranchDynamicDecision::betterBranch(candidate, best, rise_up, open_up, rise_down,
                                                      open_down);
    }
};

/// Chosen on unit commitments, where further cuts and the feasibility pump cost more than they save.
/// A heuristic that searches a tree of its own, such as RINS, would do so without the GuardedDecision.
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
}

/// Whether Cbc ended for a reason that it was given: nothing left to search, the gap, or the nodes.
bool ended_in_order(const CbcModel& tree) {
    enum Secondary { complete, nothing_better, on_gap, on_nodes };
    const int reason = tree.secondaryStatus();
    if (tree.status() == 1) return reason == on_nodes;
    return tree.status() == 0 && (reason == complete || reason == nothing_better || reason == on_gap);
}

/// The search below a program's solved relaxation.
class TreeSearch {
public:
    TreeSearch(const LinearProgram& program, std::vector<Variable> variables)
        : program_(program), reduced_(reduce(program, std::move(variables))) {
        if (!reduced_) return;
        if (const auto vertex = simplex_.solve(*reduced_)) relaxed_ = reduced_->expanded(vertex->values);
    }

    const ProgramSolution& relaxed() const { return relaxed_; }

    /// With cuts and heuristics. Nothing if Cbc's answer fails a check. It starts from `known`, if that is a
    /// solution.
    std::optional<ProgramSolution> quick(const SearchLimits& limits, const ProgramSolution& known) {
        return run(limits, known, false);
    }

    std::optional<ProgramSolution> cautious(const SearchLimits& limits, const ProgramSolution& known) {
        return run(limits, known, true);
    }

private:
    std::optional<ProgramSolution> run(const SearchLimits& limits, const ProgramSolution& known,
                                       bool is_plain) {
        if (!reduced_ || !relaxed_.solved()) return relaxed_;
        OsiClpSolverInterface solver(&simplex_.model());
        solver.messageHandler()->setLogLevel(0);
        ClpSolve options;
        options.setSpecialOption(2, 1);  // No handler for SIGINT.
        solver.setSolveOptions(options);
        solver.setCleanupScaling(3);  // Go on with a node if only its scaled program was solved.
        if (!is_plain) solver.setIntParam(OsiMaxNumIterationHotStart, 50);
        std::vector<int> priorities;
        int column = 0;
        for (const Variable& variable : reduced_->program.variables()) {
            if (variable.whole) {
                solver.setInteger(column);
                priorities.push_back(variable.branch_first ? 1 : 2);
            }
            ++column;
        }
        if (priorities.empty()) return relaxed_;

        CbcModel tree(solver);
        tree.setLogLevel(0);
        tree.setAllowableFractionGap(limits.relative_gap);
        tree.setMaximumNodes(static_cast<int>(limits.nodes));
        tree.passInPriorities(priorities.data(), false);
        GuardedDecision decision;
        tree.setBranchingMethod(decision);
        if (is_plain) {
            tree.solver()->setHintParam(OsiDoScale, false, OsiHintTry);
            tree.setIntegerTolerance(1e-9);
        } else {
            choose_cuts_and_heuristics(tree);
        }
        if (known.solved()) {
            std::vector<double> start = reduced_->kept_of(known.values);
            start.push_back(1);
            tree.setBestSolution(start.data(), column + 1, known.objective / simplex_.cost_unit());
        }
        try {
            tree.branchAndBound();
        } catch (const CoinError&) {
            return std::nullopt;
        }
        if (!ended_in_order(tree)) return std::nullopt;
        if (tree.bestSolution() == nullptr)
            return ProgramSolution{.status = tree.status() == 0 ? Status::infeasible : Status::out_of_nodes};
        return confirmed(reduced_->expanded({tree.bestSolution(), reduced_->kept_variables.size()}),
                         tree.getBestPossibleObjValue() * simplex_.cost_unit());
    }

    /// Only Cbc's whole values are kept, and the others are solved for again. Nothing if they allow no
    /// solution, or one below the `bound` that Cbc claims.
    std::optional<ProgramSolution> confirmed(const ProgramSolution& claimed, double bound) const {
        std::vector<Variable> variables = program_.variables();
        double turnover = simplex_.cost_unit();
        for (std::size_t i = 0; i < variables.size(); ++i) {
            turnover += std::abs(variables[i].cost * claimed.values[i]);
            if (variables[i].whole) variables[i].lower = variables[i].upper = std::round(claimed.values[i]);
        }
        ProgramSolution solution = TreeSearch(program_, std::move(variables)).relaxed();
        if (!solution.solved() || solution.objective < bound - 1e-6 * turnover) return std::nullopt;
        solution.bound = std::min(std::max(bound, relaxed_.objective), solution.objective);
        return solution;
    }

    const LinearProgram& program_;
    std::optional<Reduced> reduced_;
    Simplex simplex_;
    ProgramSolution relaxed_;
};

/// The best solution that keeps the relaxation's whole values and rounds the others either way. When the
/// relaxation is tight, this small search is often the only one needed.
ProgramSolution search_nearby(const LinearProgram& program, const ProgramSolution& relaxed,
                              const SearchLimits& limits) {
    std::vector<Variable> variables = program.variables();
    for (std::size_t i = 0; i < variables.size(); ++i) {
        if (!variables[i].whole) continue;
        variables[i].lower = std::floor(relaxed.values[i] + bound_tolerance);
        variables[i].upper = std::ceil(relaxed.values[i] - bound_tolerance);
    }
    ProgramSolution nearby =
        TreeSearch(program, std::move(variables))
            .quick({limits.relative_gap / 10, std::min<std::int64_t>(limits.nodes, 100)}, {})
            .value_or(ProgramSolution());
    nearby.bound = std::min(relaxed.objective, nearby.objective);
    return nearby;
}

}  // namespace
}  // namespace linear

ProgramSolution solve_mixed_integer(const LinearProgram& program, const SearchLimits& limits) {
    linear::TreeSearch search(program, program.variables());
    if (!search.relaxed().solved()) return {};
    ProgramSolution nearby = linear::search_nearby(program, search.relaxed(), limits);
    if (nearby.solved() &&
        nearby.objective - nearby.bound <= limits.relative_gap * std::abs(nearby.objective)) {
        return nearby;
    }
    // A faulty cut can make a program seem infeasible, so that answer needs a second opinion.
    if (const auto found = search.quick(limits, nearby); found && found->status != linear::Status::infeasible)
        return *found;
    if (const auto found = search.cautious(limits, nearby)) return *found;
    throw EvaluationError(
        "Cbc gave no answer that passes its checks. Look for costs or capacities of very different sizes");
}

}  // namespace meritsweep
