#include <algorithm>
#include <cmath>
#include <limits>

#include "numerics/interior_point/iterate.hpp"
#include "numerics/interior_point/normal_equations.hpp"
#include "numerics/interior_point/staged_program.hpp"

namespace meritsweep {
namespace interior_point {
namespace {

// The method goes on until it reaches the aim, and settles for less only if rounding stops it sooner.
constexpr Residuals aim{.primal = 1e-10, .dual = 1e-8, .gap = 1e-10};
constexpr double accepted_residual = 1e-7;
constexpr int most_stalled_iterations = 8;

// Ties and rows with no interior would make the normal equations singular. These terms damp the steps
// in such directions; they leave the residuals alone, and so do not move the solution.
constexpr double variable_damping = 1e-8;
constexpr double stock_damping = 1e-10;
constexpr double row_damping = 1e-2;
constexpr double row_rounding = 1e-14;

// Among millions of variables a handful cut every step short. So early steps go further than those
// allow, and the handful stop at a share of their slack. That saves over a third of a long solve.
constexpr double overshoot = 4;
constexpr double longest_overshoot = 0.8;
constexpr double kept_slack = 0.3;
constexpr double last_bold_gap = 1e-6;
constexpr int last_bold_iteration = 40;

/// Mehrotra's heuristics can circle. If the gap grows, or for too long, the method starts again without them.
enum class Pace { bold, usual, cautious };
constexpr double tolerated_setback = 10;
constexpr int last_usual_iteration = 120;

/// The lower quartile of those that are not 0, which leaves penalties out; 1 if all are.
double typical(std::vector<double> sizes) {
    std::erase(sizes, 0.0);
    std::ranges::sort(sizes);
    return sizes.empty() ? 1 : sizes[(sizes.size() - 1) / 4];
}

/// How far to go along a step, and the share of its slack or multiplier that each variable keeps.
struct Stride {
    double length = 0;
    double kept = 0;
};

/// `reach` is the length at which the first slack or multiplier would be 0.
Stride stride_within(double reach, bool bold) {
    const double safe = std::min(1.0, 0.99 * reach);
    if (!bold || safe >= longest_overshoot) return {safe, 0};
    return {std::min(longest_overshoot, overshoot * safe), kept_slack};
}

struct Reach {
    double primal = 0;
    double dual = 0;
};

class InteriorPoint {
public:
    explicit InteriorPoint(const StagedProgram& program);
    StagedSolution run(int iteration_limit);

private:
    void measure();
    void iterate(Pace pace);
    double predict(Reach& reach);
    Reach correct(double target, double trust);
    void meet_rows(bool refine);
    void collect(StagedSolution& solution);
    double relative_size(const ArrayXXd& rows) const {
        return (rows.abs().colwise().maxCoeff().transpose() / row_sizes_).maxCoeff();
    }

    const StagedProgram& program_;
    NormalEquations equations_;
    std::vector<Iterate> iterates_;
    ArrayXXd duals_, dual_step_, row_errors_, unmet_, correction_;
    ArrayXd scratch_, other_scratch_;

    ArrayXd row_sizes_;
    double cost_size_ = 1;
    double highest_cost_ = 1;
    double first_barrier_ = 1;
    double least_objective_ = 0;  ///< Stands in for an objective of 0 in the relative gap.
    double pairs_ = 0;            ///< Of a slack and its multiplier.

    double complementarity_ = 0;
    double worst_pair_ = 0;  ///< Relative to its own variable, so that small ones are not lost among large.
    ArrayXd damping_;
    double least_damping_ = row_rounding;
    Residuals residuals_;
};

InteriorPoint::InteriorPoint(const StagedProgram& program)
    : program_(program),
      equations_(program),
      duals_(ArrayXXd::Zero(static_cast<Index>(program.periods),
                            static_cast<Index>(program.right_sides.size()))),
      row_errors_(duals_),
      row_sizes_(duals_.cols()) {
    double total_side = 0;
    for (Index row = 0; row < duals_.cols(); ++row) {
        scratch_ = array(program.right_sides[static_cast<std::size_t>(row)]).abs();
        row_sizes_[row] = std::max(scratch_.maxCoeff(), std::numeric_limits<double>::min());
        total_side += scratch_.sum();
    }
    std::vector<double> costs;
    std::vector<double> widths;
    double total_range = 0;
    for (const Variable& variable : program.variables) {
        const auto lower = array(variable.lower);
        const auto upper = array(variable.upper);
        const double size = lower.abs().max(upper.abs()).maxCoeff();
        Iterate& x = iterates_.emplace_back(Iterate{&variable, (upper - lower).maxCoeff()});
        x.free = (upper - lower > 1e-12 * size).cast<double>();
        pairs_ += 2 * x.free.sum();
        if (!variable.is_stock) total_range += 2 * x.free.sum() * x.width;
        for (const auto& term : variable.terms) {
            double& row_size = row_sizes_[static_cast<Index>(term.row)];
            row_size = std::max(row_size, std::abs(term.coefficient) * size);
        }
        costs.push_back((array(variable.cost).abs() + x.width * array(variable.curvature)).mean());
        widths.push_back(x.width);
    }
    cost_size_ = highest_cost_ = std::max(typical(costs), program.least_usual_cost);
    for (const double cost : costs) highest_cost_ = std::max(highest_cost_, cost);
    least_objective_ = 1e-6 * cost_size_ * (total_side > 0 ? total_side : typical(widths));
    least_objective_ = std::max(least_objective_, program.least_objective);
    first_barrier_ = 3 * std::sqrt(cost_size_ * highest_cost_) *
                     (total_range > 0 ? total_range / pairs_ : typical(widths));
    for (Iterate& x : iterates_) x.start(first_barrier_);
}

/// Finds the residuals, and sets up the normal equations and the predictor's right side.
void InteriorPoint::measure() {
    for (Index row = 0; row < duals_.cols(); ++row) {
        row_errors_.col(row) = array(program_.right_sides[static_cast<std::size_t>(row)]);
    }
    unmet_.setZero(duals_.rows(), duals_.cols());
    equations_.clear();
    complementarity_ = worst_pair_ = 0;
    double objective = 0;
    double dual_error = 0;
    for (std::size_t j = 0; j < iterates_.size(); ++j) {
        Iterate& x = iterates_[j];
        const auto cost = array(x.variable->cost);
        const auto curvature = array(x.variable->curvature);
        scratch_ = x.value();
        subtract_from_rows(*x.variable, scratch_, row_errors_);
        objective += x.objective_at(scratch_);
        multiply_transposed(*x.variable, duals_, other_scratch_);
        x.reduced_cost = x.free * (cost + curvature * scratch_ - other_scratch_);
        dual_error =
            std::max(dual_error, (x.reduced_cost - x.low_multiplier + x.high_multiplier).abs().maxCoeff());

        const double per_width = x.width > 0 ? 1 / x.width : 0;
        scratch_ = x.low_slack * x.low_multiplier + x.high_slack * x.high_multiplier;
        complementarity_ += scratch_.sum();
        worst_pair_ = std::max(worst_pair_, scratch_.maxCoeff() * per_width / cost_size_);

        const double damping =
            (x.variable->is_stock ? stock_damping : variable_damping) * cost_size_ * per_width;
        scratch_ = x.low_slack * x.high_slack;
        x.weight = x.free * scratch_ /
                   ((curvature + damping) * scratch_ + x.low_multiplier * x.high_slack +
                    x.high_multiplier * x.low_slack + (1 - x.free));
        equations_.add(j, {x.weight.data(), program_.periods});
        x.step = -x.weight * x.reduced_cost;
        subtract_from_rows(*x.variable, x.step, unmet_);
    }
    // Chasing an error that is only rounding would drive the duals of a row with no interior away.
    for (Index row = 0; row < duals_.cols(); ++row) {
        const double rounding = 0.1 * row_rounding * row_sizes_[row];
        row_errors_.col(row) -= row_errors_.col(row).max(-rounding).min(rounding);
    }
    unmet_ += row_errors_;
    residuals_ = {.primal = relative_size(row_errors_),
                  .dual = dual_error / (cost_size_ + duals_.abs().mean()),
                  .gap = (complementarity_ + std::abs((duals_ * row_errors_).sum())) /
                         (std::abs(objective) + least_objective_)};
}

/// Given steps that ignore the rows, and what they leave `unmet_`, bends them so that the rows are met.
/// Doing it again is iterative refinement.
void InteriorPoint::meet_rows(bool refine) {
    const double tolerated =
        std::max({1e-13, 1e-2 * residuals_.primal, 1e-4 * std::min(1e-3, residuals_.gap)});
    dual_step_.setZero(duals_.rows(), duals_.cols());
    for (int round = 0; round < 4; ++round) {
        correction_ = unmet_;
        equations_.solve({correction_.data(), static_cast<std::size_t>(correction_.size())});
        dual_step_ += correction_;
        for (Iterate& x : iterates_) {
            multiply_transposed(*x.variable, correction_, scratch_);
            scratch_ *= x.weight;
            x.step += scratch_;
            if (refine) subtract_from_rows(*x.variable, scratch_, unmet_);
        }
        if (!refine) return;
        unmet_ -= correction_.rowwise() * damping_.transpose();
        if (relative_size(unmet_) <= tolerated) return;
    }
}

/// Takes the step straight to the optimality conditions, and gives the complementarity within its reach.
double InteriorPoint::predict(Reach& reach) {
    meet_rows(residuals_.gap < last_bold_gap);
    double fastest_fall = 1;
    double fastest_rise = 0;
    double by_primal = 0;
    double by_both = 0;
    for (Iterate& x : iterates_) {
        // If a slack moves by the share s, its multiplier moves by the share -(1 + s).
        fastest_fall = std::max(fastest_fall, x.relative_steps(scratch_, other_scratch_));
        fastest_rise = std::max(fastest_rise, scratch_.max(other_scratch_).maxCoeff());
        by_primal += (x.step * (x.low_multiplier - x.high_multiplier)).sum();
        by_both +=
            (x.step * (x.high_multiplier * (1 + other_scratch_) - x.low_multiplier * (1 + scratch_))).sum();
    }
    reach = {1 / fastest_fall, 1 / (1 + fastest_rise)};
    return std::max(0.0, complementarity_ + reach.primal * by_primal -
                             reach.dual * (complementarity_ + by_primal) +
                             reach.primal * reach.dual * by_both);
}

/// Finds the step to where each slack times its multiplier is `target`, allowing for the share `trust`
/// of the predicted step's second-order error.
Reach InteriorPoint::correct(double target, double trust) {
    unmet_ = row_errors_;
    for (Iterate& x : iterates_) {
        scratch_ = x.low_slack.inverse();
        x.low_step =
            (target * x.free + trust * x.step * x.low_multiplier * (1 + x.step * scratch_)) * scratch_;
        scratch_ = x.high_slack.inverse();
        x.high_step =
            (target * x.free - trust * x.step * x.high_multiplier * (1 - x.step * scratch_)) * scratch_;
        x.step = x.weight * (x.low_step - x.high_step - x.reduced_cost);
        subtract_from_rows(*x.variable, x.step, unmet_);
    }
    meet_rows(residuals_.gap < 1e3 * last_bold_gap);
    constexpr double tiny = 1e-300;
    double primal_fall = 0.5;
    double dual_fall = 0.5;
    for (Iterate& x : iterates_) {
        primal_fall = std::max(primal_fall, x.relative_steps(scratch_, other_scratch_));
        x.low_step -= x.low_multiplier * (1 + scratch_);
        x.high_step -= x.high_multiplier * (1 + other_scratch_);
        dual_fall = std::max(dual_fall, -(x.low_step / (x.low_multiplier + tiny))
                                             .min(x.high_step / (x.high_multiplier + tiny))
                                             .minCoeff());
    }
    return {1 / primal_fall, 1 / dual_fall};
}

void InteriorPoint::iterate(Pace pace) {
    const bool bold = pace == Pace::bold;
    const double barrier = complementarity_ / pairs_;
    damping_ = (row_damping * barrier / highest_cost_ + least_damping_ * row_sizes_) / highest_cost_;
    equations_.factorise({damping_.data(), program_.right_sides.size()});
    Reach predicted;
    double centring = std::clamp(std::pow(predict(predicted) / complementarity_, 3), 1e-3, bold ? 0.3 : 1);
    double trust = std::min(1.0, (bold ? 30 : 3) * std::sqrt(predicted.primal * predicted.dual));
    if (pace == Pace::cautious) {
        centring = std::clamp(centring, 0.1, 0.7);
        trust = std::min(predicted.primal, predicted.dual);
    }
    Reach reach = correct(centring * barrier, trust);
    // Where nothing sets the duals for many periods, rounding can overflow along the chain of stocks.
    if (!dual_step_.allFinite()) {
        least_damping_ *= 1e3;
        return;
    }
    if (pace == Pace::cautious) reach.primal = reach.dual = 0.9 * std::min(reach.primal, reach.dual);

    const Stride primal = stride_within(reach.primal, bold);
    const Stride dual = stride_within(reach.dual, bold);
    duals_ += dual.length * dual_step_;
    for (Iterate& x : iterates_) {
        scratch_ = (primal.length * x.step)
                       .max((primal.kept - 1) * x.low_slack)
                       .min((1 - primal.kept) * x.high_slack);
        x.low_slack += scratch_;
        x.high_slack -= scratch_;
        x.low_multiplier = (x.low_multiplier + dual.length * x.low_step).max(dual.kept * x.low_multiplier);
        x.high_multiplier =
            (x.high_multiplier + dual.length * x.high_step).max(dual.kept * x.high_multiplier);
    }
}

/// Keeps the present point as the solution, with the values that are all but at a bound put on it.
void InteriorPoint::collect(StagedSolution& solution) {
    solution.converged = true;
    solution.residuals = residuals_;
    solution.objective = 0;
    solution.values.resize(iterates_.size());
    for (std::size_t j = 0; j < iterates_.size(); ++j) {
        const Iterate& x = iterates_[j];
        const auto at_bound = [&](const ArrayXd& slack, const ArrayXd& multiplier) {
            return slack < x.width * (1e-3 / cost_size_ * multiplier).min(1e-8);
        };
        scratch_ = at_bound(x.high_slack, x.high_multiplier).select(array(x.variable->upper), x.value());
        scratch_ = at_bound(x.low_slack, x.low_multiplier).select(array(x.variable->lower), scratch_);
        solution.objective += x.objective_at(scratch_);
        solution.values[j].assign(scratch_.begin(), scratch_.end());
    }
    solution.duals.clear();
    for (const auto& row : duals_.colwise()) solution.duals.emplace_back(row.begin(), row.end());
}

StagedSolution InteriorPoint::run(int iteration_limit) {
    StagedSolution solution;
    double best_distance = std::numeric_limits<double>::infinity();
    int stalled = 0;
    double least_complementarity = best_distance;
    for (Pace pace = Pace::bold;; ++solution.iterations) {
        measure();
        const auto [primal, dual, gap] = residuals_;
        if (!std::isfinite(primal + dual + gap)) break;
        if (!solution.converged) solution.residuals = residuals_;
        const double distance = std::max(
            {primal / aim.primal, dual / aim.dual, gap / aim.gap, worst_pair_ / program_.aimed_pair});
        if (std::max({primal, dual, gap}) <= accepted_residual && distance < best_distance) {
            collect(solution);
            if (distance < best_distance / 2) stalled = 0;
            best_distance = distance;
        }
        if (solution.converged && (distance <= 1 || ++stalled > most_stalled_iterations)) break;
        if (solution.iterations == iteration_limit || pairs_ == 0) break;
        least_complementarity = std::min(least_complementarity, complementarity_);
        const bool is_lost = complementarity_ > tolerated_setback * least_complementarity ||
                             solution.iterations > last_usual_iteration;
        if (is_lost && pace != Pace::cautious && !solution.converged) {
            pace = Pace::cautious;
            duals_.setZero();
            for (Iterate& x : iterates_) x.start(100 * first_barrier_);
            continue;
        }
        if (pace == Pace::bold && (gap < last_bold_gap || solution.iterations > last_bold_iteration))
            pace = Pace::usual;
        iterate(pace);
    }
    return solution;
}

}  // namespace
}  // namespace interior_point

StagedSolution solve(const StagedProgram& program, int iteration_limit) {
    return interior_point::InteriorPoint(program).run(iteration_limit);
}

}  // namespace meritsweep
