#include "numerics/linear/tree_search.hpp"

#include <CbcBranchDynamic.hpp>
#include <CbcCompareObjective.hpp>
#include <CbcEventHandler.hpp>
#include <CbcHeuristicDiveCoefficient.hpp>
#include <CbcModel.hpp>
#include <CbcNode.hpp>
#include <CglGomory.hpp>
#include <CglMixedIntegerRounding2.hpp>
#include <ClpEventHandler.hpp>
#include <CoinError.hpp>
#include <OsiClpSolverInterface.hpp>
#include <OsiCuts.hpp>
#include <algorithm>
#include <cmath>
#include <numeric>

namespace meritsweep::linear {
namespace {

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

/// Goes with every copy that Cbc makes of the program.
class IterationCounter : public ClpEventHandler {
public:
    explicit IterationCounter(Allowance& allowance) : allowance_(&allowance) {}

    ClpEventHandler* clone() const override { return new IterationCounter(*this); }

    int event(Event which) override {
        constexpr int carry_on = -1;
        if (which == endOfIteration) --allowance_->iterations;
        return carry_on;
    }

private:
    Allowance* allowance_;
};

/// Stops only between nodes: Cbc would take a node whose solve was cut short for an infeasible one.
class StopWhenSpent : public CbcEventHandler {
public:
    explicit StopWhenSpent(const Allowance& allowance) : allowance_(&allowance) {}

    CbcEventHandler* clone() const override { return new StopWhenSpent(*this); }

    using CbcEventHandler::event;
    CbcAction event(CbcEvent which) override {
        if (which == node && allowance_->is_spent() && model_->bestSolution() != nullptr)
            model_->setMaximumNodes(0);
        return noAction;
    }

private:
    const Allowance* allowance_;
};

/// Chosen on unit commitments, where further cuts and the feasibility pump cost more than they save.
/// A heuristic that searches a tree of its own, such as RINS, would do so without the GuardedDecision.
void adopt(Tactic tactic, CbcModel& tree) {
    if (tactic == Tactic::cautious) {
        tree.solver()->setHintParam(OsiDoScale, false, OsiHintTry);
        tree.setIntegerTolerance(1e-9);
        return;
    }
    tree.setNumberStrong(5);
    tree.setNumberBeforeTrust(tactic == Tactic::thorough ? 5 : 1);
    if (tactic != Tactic::thorough) tree.setPrintFrequency(1);  // Cbc looks at the gap only that often.
    if (tactic == Tactic::proving) {
        CbcCompareObjective lowest_first;
        tree.setNodeComparison(lowest_first);
        return;
    }
    constexpr int at_root_only = -99;
    CglGomory gomory;
    gomory.setLimitAtRoot(100);
    tree.addCutGenerator(&gomory, at_root_only);
    CglMixedIntegerRounding2 rounding(1, true, 1);
    tree.addCutGenerator(&rounding, at_root_only);
    tree.setMaximumCutPassesAtRoot(5);
    tree.setMaximumCutPasses(1);

    CbcHeuristicDiveCoefficient dive(tree);
    if (tactic == Tactic::thorough) tree.addHeuristic(&dive);
}

/// Whether Cbc ended for a reason that it was given: nothing left to search, the gap, or the nodes.
bool ended_in_order(const CbcModel& tree) {
    enum Secondary { complete, nothing_better, on_gap, on_nodes };
    const int reason = tree.secondaryStatus();
    if (tree.status() == 1) return reason == on_nodes;
    return tree.status() == 0 && (reason == complete || reason == nothing_better || reason == on_gap);
}

/// Lets `solver`, which has the program's variables, tell the whole ones and count its iterations.
void prepare(OsiClpSolverInterface& solver, const LinearProgram& program, Allowance& allowance) {
    solver.messageHandler()->setLogLevel(0);
    ClpSolve options;
    options.setSpecialOption(2, 1);  // No handler for SIGINT.
    solver.setSolveOptions(options);
    solver.setCleanupScaling(3);  // Go on with a node if only its scaled program was solved.
    const IterationCounter counter(allowance);
    solver.getModelPtr()->passInEventHandler(&counter);
    for (std::size_t i = 0; i < program.variables().size(); ++i) {
        if (program.variables()[i].whole) solver.setInteger(static_cast<int>(i));
    }
}

bool resolve(OsiClpSolverInterface& solver) {
    solver.resolve();
    return solver.isProvenOptimal() && solver.getModelPtr()->secondaryStatus() == 0;
}

/// Deletes those of the rows that do not bind, which leaves the optimum as it is. Whether it was found again.
bool drop_if_slack(OsiClpSolverInterface& solver, std::vector<int> rows) {
    std::erase_if(rows,
                  [&](int row) { return solver.getModelPtr()->getRowStatus(row) != ClpSimplex::basic; });
    solver.deleteRows(static_cast<int>(rows.size()), rows.data());
    return resolve(solver);
}

/// Adds the rows of `tight` from the `first` on, and drops those that they replace.
bool add_tight_rows(OsiClpSolverInterface& solver, const Reduced& reduced, const LinearProgram& tight,
                    std::size_t first) {
    std::vector<double> lower, upper, factors;
    std::vector<int> columns;
    std::vector<CoinBigIndex> starts{0};
    LinearProgram::Terms open;
    for (std::size_t row = first; row < tight.rows().size(); ++row) {
        const double constant = reduced.split(tight.terms(row), open);
        if (open.empty()) continue;
        for (const auto& [variable, factor] : open) {
            columns.push_back(static_cast<int>(variable));
            factors.push_back(factor);
        }
        starts.push_back(static_cast<CoinBigIndex>(columns.size()));
        lower.push_back(std::max(tight.rows()[row].lower - constant, -COIN_DBL_MAX));
        upper.push_back(std::min(tight.rows()[row].upper - constant, COIN_DBL_MAX));
    }
    solver.addRows(static_cast<int>(lower.size()), starts.data(), columns.data(), factors.data(),
                   lower.data(), upper.data());
    std::vector<int> replaced;
    for (std::size_t i = 0; i < reduced.kept_rows.size(); ++i) {
        const LinearProgram::Row& row = tight.rows()[reduced.kept_rows[i]];
        if (std::isinf(row.lower) && std::isinf(row.upper)) replaced.push_back(static_cast<int>(i));
    }
    return resolve(solver) && drop_if_slack(solver, std::move(replaced));
}

bool add_cuts(OsiClpSolverInterface& solver, const Allowance& allowance) {
    constexpr int most_rounds = 10;
    const int own_rows = solver.getNumRows();
    CglGomory gomory;
    gomory.setLimitAtRoot(200);
    CglMixedIntegerRounding2 rounding(1, true, 1);
    CglTreeInfo at_root;
    at_root.level = 0;
    for (at_root.pass = 0; at_root.pass < most_rounds && !allowance.is_spent(); ++at_root.pass) {
        OsiCuts cuts;
        gomory.generateCuts(solver, cuts, at_root);
        rounding.generateCuts(solver, cuts, at_root);
        if (solver.applyCuts(cuts).getNumApplied() == 0) break;
        std::vector<int> added(static_cast<std::size_t>(solver.getNumRows() - own_rows));
        std::iota(added.begin(), added.end(), own_rows);
        if (!resolve(solver) || !drop_if_slack(solver, std::move(added))) return false;
    }
    return true;
}

}  // namespace

bool is_within(const ProgramSolution& solution, double relative_gap) {
    return solution.solved() &&
           solution.objective - solution.bound <= relative_gap * std::abs(solution.objective);
}

TreeSearch::TreeSearch(const LinearProgram& program, std::vector<Variable> variables, Allowance& allowance)
    : program_(program), allowance_(allowance), reduced_(reduce(program, std::move(variables))) {
    if (!reduced_) return;
    if (const auto vertex = simplex_.solve(*reduced_)) relaxed_ = reduced_->expanded(vertex->values);
    allowance_.iterations -= simplex_.model().numberIterations();
}

void TreeSearch::tighten(const LinearProgram& tight) {
    if (!reduced_ || !relaxed_.solved()) return;
    for (std::size_t i = 0; i < reduced_->kept_variables.size(); ++i)
        reduced_->program.variable(i).whole = tight.variables()[reduced_->kept_variables[i]].whole;
    ClpSimplex model(simplex_.model());
    OsiClpSolverInterface solver(&model);
    prepare(solver, reduced_->program, allowance_);
    try {
        if (!add_tight_rows(solver, *reduced_, tight, program_.rows().size()) ||
            !add_cuts(solver, allowance_))
            return;
    } catch (const CoinError&) {
        return;
    }
    relaxed_ = reduced_->expanded({solver.getColSolution(), reduced_->kept_variables.size()});
    simplex_.model() = model;
}

std::optional<ProgramSolution> TreeSearch::run(Tactic tactic, const SearchLimits& limits,
                                               const ProgramSolution& known) {
    if (!reduced_ || !relaxed_.solved()) return relaxed_;
    std::vector<int> priorities;
    for (const Variable& variable : reduced_->program.variables()) {
        if (variable.whole) priorities.push_back(variable.branch_first ? 1 : 2);
    }
    if (priorities.empty()) return relaxed_;
    OsiClpSolverInterface solver(&simplex_.model());
    prepare(solver, reduced_->program, allowance_);
    if (tactic != Tactic::cautious) solver.setIntParam(OsiMaxNumIterationHotStart, 50);

    CbcModel tree(solver);
    tree.setLogLevel(0);
    tree.setAllowableFractionGap(limits.relative_gap);
    tree.setMaximumNodes(static_cast<int>(limits.nodes));
    tree.passInPriorities(priorities.data(), false);
    GuardedDecision decision;
    tree.setBranchingMethod(decision);
    const StopWhenSpent stop(allowance_);
    tree.passInEventHandler(&stop);
    adopt(tactic, tree);
    if (known.solved()) {
        std::vector<double> start = reduced_->kept_of(known.values);
        start.push_back(1);
        tree.setBestSolution(start.data(), static_cast<int>(start.size()),
                             known.objective / simplex_.cost_unit());
    }
    try {
        tree.branchAndBound();
    } catch (const CoinError&) {
        return std::nullopt;
    }
    if (!ended_in_order(tree)) return std::nullopt;
    if (tree.bestSolution() == nullptr) {
        using enum ProgramSolution::Status;
        return ProgramSolution{.status = tree.status() == 0 ? infeasible : out_of_nodes};
    }
    return confirmed(reduced_->expanded({tree.bestSolution(), reduced_->kept_variables.size()}),
                     tree.getBestPossibleObjValue() * simplex_.cost_unit());
}

/// Only Cbc's whole values are kept, and the others are solved for again. Nothing if they allow no
/// solution, or one below the `bound` that Cbc claims.
std::optional<ProgramSolution> TreeSearch::confirmed(const ProgramSolution& claimed, double bound) const {
    std::vector<Variable> variables = program_.variables();
    double turnover = simplex_.cost_unit();
    for (std::size_t i = 0; i < variables.size(); ++i) {
        turnover += std::abs(variables[i].cost * claimed.values[i]);
        if (variables[i].whole) variables[i].lower = variables[i].upper = std::round(claimed.values[i]);
    }
    ProgramSolution solution = TreeSearch(program_, std::move(variables), allowance_).relaxed();
    if (!solution.solved() || solution.objective < bound - 1e-6 * turnover) return std::nullopt;
    solution.bound = std::min(std::max(bound, relaxed_.objective), solution.objective);
    return solution;
}

}  // namespace meritsweep::linear
