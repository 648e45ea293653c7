#pragma once

#include "models/production_cost/expectations.hpp"
#include "models/production_cost/stacks.hpp"

namespace meritsweep::production {

/// Adds what each unit earns beyond the cost of its dispatched energy. This is the mean of price times
/// output, not the product of their means: prices are highest in the states where units are out.
void add_revenues(const Stacks& stacks, std::vector<UnitAccount>& accounts);

}  // namespace meritsweep::production
