#pragma once

#include "numerics/capacity_table.hpp"
#include "numerics/large_fleet/unit_kinds.hpp"

namespace meritsweep {

// Convolutions of a whole fleet that is not smooth. Levels with a probability under `cut` are dropped.

Shortfall convolved_shortfall(const UnitMix& mix, double step_mw, double cut);

/// Its `probability` at a load is the hourly rate of falls to below that load.
Shortfall convolved_falls(const UnitMix& mix, double step_mw, double cut);

}  // namespace meritsweep
