#pragma once

// Private to this folder: only numerics/ is built with Eigen.

#include <Eigen/Core>
#include <cmath>
#include <span>
#include <vector>

#include "numerics/interior_point/staged_program.hpp"

namespace meritsweep::interior_point {

using Eigen::ArrayXd;
using Eigen::ArrayXXd;
using Eigen::Index;
using Variable = StagedProgram::Variable;

inline Eigen::Map<const ArrayXd> array(const std::vector<double>& values) {
    return {values.data(), static_cast<Index>(values.size())};
}

/// rows -= A x, for one variable. `rows` has a column for each row of the program.
inline void subtract_from_rows(const Variable& variable, const ArrayXd& x, ArrayXXd& rows) {
    for (const auto& term : variable.terms) rows.col(static_cast<Index>(term.row)) -= term.coefficient * x;
    if (variable.is_stock) {
        rows.col(static_cast<Index>(variable.terms.front().row)).tail(x.size() - 1) -= x.head(x.size() - 1);
    }
}

/// out = Aᵀ duals, for one variable.
inline void multiply_transposed(const Variable& variable, const ArrayXXd& duals, ArrayXd& out) {
    const auto first = duals.col(static_cast<Index>(variable.terms.front().row));
    out = variable.terms.front().coefficient * first;
    for (const auto& term : std::span(variable.terms).subspan(1)) {
        out += term.coefficient * duals.col(static_cast<Index>(term.row));
    }
    if (variable.is_stock) out.head(out.size() - 1) += first.tail(out.size() - 1);
}

/// One variable in every period. `low` and `high` refer to its two bounds. Where those are equal, the
/// slacks are 1, and the multipliers and the weight 0, so that nothing moves.
struct Iterate {
    const Variable* variable = nullptr;
    double width = 0;  ///< The widest of its ranges.
    ArrayXd free;      ///< 1, or 0 where the bounds are equal.
    ArrayXd low_slack, high_slack, low_multiplier, high_multiplier;
    ArrayXd reduced_cost;
    ArrayXd weight;                     ///< The inverse of the barrier function's second derivative.
    ArrayXd step, low_step, high_step;  ///< Of the value, and of the two multipliers.

    auto value() const { return (array(variable->lower) + low_slack).min(array(variable->upper)); }

    double objective_at(const ArrayXd& x) const {
        return ((array(variable->cost) + 0.5 * array(variable->curvature) * x) * x).sum();
    }

    /// Sets each slack's step as a share of the slack, and gives the largest share by which one falls.
    double relative_steps(ArrayXd& low, ArrayXd& high) const {
        low = step / low_slack;
        high = -step / high_slack;
        return -low.min(high).minCoeff();
    }

    /// Goes to where the barrier function would put it, were there no rows.
    void start(double barrier) {
        low_slack = high_slack = ArrayXd::Ones(free.size());
        for (Index i = 0; i < free.size(); ++i) {
            if (free[i] == 0) continue;
            const auto t = static_cast<std::size_t>(i);
            const double range = variable->upper[t] - variable->lower[t];
            const double slope =
                variable->cost[t] + variable->curvature[t] * (variable->lower[t] + range / 2);
            const double pull = std::abs(slope) * range / barrier;
            const double near = range * 2 / (2 + pull + std::sqrt(4 + pull * pull));
            low_slack[i] = slope > 0 ? near : range - near;
            high_slack[i] = slope > 0 ? range - near : near;
        }
        low_multiplier = barrier * free / low_slack;
        high_multiplier = barrier * free / high_slack;
    }
};

}  // namespace meritsweep::interior_point
