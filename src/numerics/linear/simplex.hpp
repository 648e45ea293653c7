#pragma once

#include <ClpSimplex.hpp>

#include "numerics/linear/reduction.hpp"

namespace meritsweep::linear {

/// An optimum of a reduced program, with its proof. Duals and reduced costs are in multiples of `cost_unit`.
struct Vertex {
    std::vector<double> values;
    std::vector<double> duals;
    std::vector<double> reduced_costs;
    double cost_unit = 1;
};

/// Clp, with its answers checked. Its tolerances are absolute, so it sees the costs in a unit that gives
/// them the same size whatever the currency.
class Simplex {
public:
    /// Nothing if there is no solution. Throws EvaluationError if the program is unbounded, or if no method
    /// gives an answer that holds.
    std::optional<Vertex> solve(const Reduced& reduced);

    /// As solved. After the kept variables it has one held at 1 that bears the fixed variables' cost, so that
    /// a relative gap refers to the whole objective.
    ClpSimplex& model() { return model_; }
    double cost_unit() const { return cost_unit_; }

private:
    void load(const Reduced& reduced);
    std::optional<Vertex> proven_vertex(const LinearProgram& program) const;

    ClpSimplex model_;
    double cost_unit_ = 1;
};

}  // namespace meritsweep::linear
