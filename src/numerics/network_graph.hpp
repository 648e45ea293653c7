#pragma once

#include <cstddef>
#include <vector>

#include "numerics/shift_factors.hpp"

namespace meritsweep {

/// For each node, the first node that a path of branches joins it to, which may be itself.
std::vector<std::size_t> islands_of(std::size_t nodes, const std::vector<Branch>& branches);

struct CycleTerm {
    std::size_t branch = 0;
    double coefficient = 0;
};

/// Kirchhoff's voltage law: flows are those of some angles if Σ coefficient × flow is 0 in each of these
/// cycles. Each has a branch with the coefficient 1 that no earlier one has, and no larger coefficient, so
/// they stay independent in floating point however much the reactances differ. A reactance of 0 holds its
/// ends at one angle.
std::vector<std::vector<CycleTerm>> voltage_cycles(std::size_t nodes, const std::vector<Branch>& branches);

}  // namespace meritsweep
