#pragma once

#include "numerics/large_fleet/smooth_stacks.hpp"
#include "numerics/large_fleet/unmet_table.hpp"

namespace meritsweep {

/// Whether the spectrum of some units gives the distribution function of their table within the tolerance at
/// every level. Adding units to both only averages the difference, so it then serves for every larger stack
/// too.
bool is_smooth(const UnmetTable& table, const Spectrum& spectrum, SmoothStacks& smooth);

}  // namespace meritsweep
