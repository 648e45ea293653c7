#pragma once

#include "clearing/clearing.hpp"

namespace meritsweep::clearing {

/// Moves a least-cost dispatch to the one that the rule for ties names, at the same cost and prices.
///
/// In each hour, what is offered at just the price is used in this order: must-run output, renewables, units,
/// lost load. Within each, all run at the same share of what they have, across zones too as far as links
/// and lines allow. Power that goes both ways at once, or is pumped while the store generates or spills, is
/// netted out where that costs nothing. With lines, the prices must not have been capped.
void settle_ties(const Market& market, Dispatch& dispatch, int iteration_limit);

}  // namespace meritsweep::clearing
