#pragma once

#include <optional>
#include <span>
#include <vector>

#include "numerics/large_fleet/stack_chances.hpp"

namespace meritsweep {

/// Of one merit order and its loads.
struct StackSums {
    std::vector<double> mean_prices;  ///< By load; see `StackChances::mean_prices`.
    /// By stack, over the loads. They end where the stacks meet every load.
    std::vector<double> short_hours;
    std::vector<double> unmet_mwh;
};

/// For the first order of a problem, with a price for each of its stacks. No stack is paired with any load,
/// so this is far quicker than `stack_chances` for many loads, and as accurate. Nothing unless the units that
/// every load surely needs are already smooth, and every unit's must-run output is none or all of it.
std::optional<StackSums> smooth_sums(StackProblem problem, std::span<const double> prices);

}  // namespace meritsweep
