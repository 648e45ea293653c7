#pragma once

#include "models/market_power/network_equilibrium.hpp"

namespace meritsweep::market_power::network {

/// Where the equilibrium loses load, runs idle capacity in order of cost to serve as much of it as the
/// network allows. A unit makes less only where that frees a line for others. Of the dispatch, only output,
/// curtailment and lost load change. Lost load that is only noise becomes 0.
void serve_before_shedding(const clearing::Market& market, const Demand& demand, Equilibrium& equilibrium,
                           int iteration_limit);

}  // namespace meritsweep::market_power::network
