#pragma once

#include "numerics/large_fleet/smooth_stacks.hpp"

namespace meritsweep {

/// Records every order's stacks by convolution until one `is_smooth`, and hands the rest to `smooth`.
void fill_rough_stacks(StackBands& bands, SmoothStacks& smooth);

}  // namespace meritsweep
