#pragma once

#include <cstddef>
#include <vector>

namespace meritsweep {

/// A convex quadratic program over consecutive periods, which only stocks join:
///
///     minimise    Σ cost·x + ½ curvature·x²
///     subject to  Σ coefficient·x = right side, for each row in each period, and lower ≤ x ≤ upper.
///
/// Every vector of numbers has one for each period.
struct StagedProgram {
    struct Term {
        std::size_t row = 0;
        double coefficient = 0;
    };

    struct Variable {
        std::vector<Term> terms;  ///< In different rows.
        /// A stock has the one term {row, -1}, and enters that row again in the next period with +1.
        /// A row has at most one stock.
        bool is_stock = false;
        std::vector<double> lower;  ///< Both bounds are finite, and may be equal.
        std::vector<double> upper;
        std::vector<double> cost;
        std::vector<double> curvature;  ///< From 0.
    };

    std::size_t periods = 0;
    std::vector<std::vector<double>> right_sides;  ///< By row.
    std::vector<Variable> variables;

    /// The aim for each slack times its multiplier, over the variable's width and the usual cost. Where a
    /// variable with curvature just reaches a bound, the error is about the root of this.
    double aimed_pair = 1e-10;
    /// The least against which the gap is measured, for a program whose costs and gains may cancel.
    double least_objective = 0;
    /// The least that counts as the usual cost, for a program whose duals are mostly those of a penalty.
    double least_usual_cost = 0;
};

/// How far a point is from the optimality conditions. Each figure is relative.
struct Residuals {
    double primal = 0;  ///< The worst row's error, over the largest quantity in that row.
    double dual = 0;    ///< The worst error in a reduced cost, over the size of the costs and duals.
    double gap = 0;     ///< The duality gap, over the objective.
};

struct StagedSolution {
    bool converged = false;  ///< If not, there are no values and no duals.
    int iterations = 0;
    Residuals residuals;
    double objective = 0;
    std::vector<std::vector<double>> values;  ///< By variable.
    std::vector<std::vector<double>> duals;   ///< By row: the objective's derivative by the right side.
};

/// Mehrotra's predictor-corrector method, in time and memory linear in the periods. Among equally good
/// solutions it gives one in their midst, not a vertex. Checked against Clp in tests/models/zonal/.
StagedSolution solve(const StagedProgram& program, int iteration_limit);

/// Where ties leave the duals a range, moves them to its end nearest 0. The first `network_rows` rows must be
/// a network: each variable starts with one term in them, or two of opposite signs. The other rows keep their
/// duals.
void choose_smallest_duals(const StagedProgram& program, StagedSolution& solution, std::size_t network_rows);

}  // namespace meritsweep
