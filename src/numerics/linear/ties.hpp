#pragma once

#include "numerics/linear/simplex.hpp"

namespace meritsweep::linear {

// Both take one optimum of a reduced program, and move it to the one that the rule picks. The rule's terms
// refer to the whole program.

void break_ties_of_values(const Reduced& reduced, const TieRule& rule, Vertex& vertex);

/// Leaves the reduced costs as they were.
void break_ties_of_duals(const Reduced& reduced, const TieRule& rule, Vertex& vertex);

}  // namespace meritsweep::linear
