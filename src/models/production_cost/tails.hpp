#pragma once

#include "models/production_cost/market.hpp"

namespace meritsweep::production {

/// The highest hour's loss-of-load probability, to an order of magnitude or so. Only speed depends on it.
double guess_loss_probability(const Market& market);

/// The tails that these limits drop hold under 1e-11 in all. The low one may count in every hour, and even
/// so stays under 1e-8 of `loss_hours`.
TableLimits tail_limits(const Market& market, double loss_hours);

}  // namespace meritsweep::production
