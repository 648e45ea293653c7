#pragma once

#include <vector>

#include "clearing/clearing.hpp"
#include "models/market_power/network_bidding.hpp"
#include "models/market_power/network_demand.hpp"

namespace meritsweep::market_power::network {

struct Equilibrium {
    clearing::Dispatch dispatch;
    std::vector<Hourly> response_mw;  ///< For each of the demand's responses.
};

/// The Cournot equilibrium as one convex quadratic program (Hobbs 2001): the clearing of `market`, whose
/// blocks are the pools, with a cost of ½ × markup per MW × (output − forward sales)² for each bidder. Load
/// is lost at the market's cost of it, even where firms withhold capacity. Checked in
/// tests/models/market_power_network/ against the one-node auction and the conditions of an equilibrium.
Equilibrium equilibrium_of(clearing::Market market, const Demand& demand, const std::vector<Bidder>& bidders,
                           int iteration_limit);

}  // namespace meritsweep::market_power::network
