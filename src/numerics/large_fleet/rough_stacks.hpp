#pragma once

#include "numerics/large_fleet/smooth_stacks.hpp"

namespace meritsweep {

/// Records every order's stacks by convolution, until one is within 1e-6 of what its spectrum gives at every
/// level. Adding units only averages that difference, so `smooth` then takes all the later ones.
void fill_rough_stacks(StackBands& bands, SmoothStacks& smooth);

}  // namespace meritsweep
