#pragma once

#include <cstddef>
#include <vector>

#include "clearing/market.hpp"
#include "models/market_power/firms.hpp"
#include "models/market_power/game.hpp"

namespace meritsweep::market_power::network {

/// A strategic firm, or under `PerceivedMarket::zone` its units in one zone: whatever has one markup.
struct Bidder {
    double markup_per_mw = 0;
    double forward_mw = 0;
    std::vector<std::size_t> pools;
};

/// The holdings that have the same place, bidder and costs. They are one variable of the program.
struct Pool {
    std::size_t place = 0;
    Hourly cost_per_mwh;
    std::vector<std::size_t> stakes;
};

/// What one firm has in a pool.
struct Stake {
    std::size_t firm = 0;
    bool runs_last = false;
    std::vector<Holding> holdings;
};

/// The pools stand in an order that does not depend on the rows of the units. One of no bidder takes the
/// price as given.
struct Bidding {
    std::vector<Bidder> bidders;
    std::vector<Pool> pools;
    std::vector<Stake> stakes;
};

Bidding bidding_of(const Game& game, const Industry& industry);

}  // namespace meritsweep::market_power::network
