#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "clearing/market.hpp"
#include "models/market_power/game.hpp"

namespace meritsweep::market_power::network {

/// What a place buys beyond its demand at the cap.
struct Response {
    std::size_t place = 0;
    double mw_per_price = 0;  ///< Above 0.
    Hourly first_price;       ///< What the first such MW is worth.

    double mw_at(double price, std::size_t t) const {
        return mw_per_price * std::max(0.0, first_price[t] - price);
    }
    double worth_of(double mw, std::size_t t) const {
        return mw * (first_price[t] - mw / (2 * mw_per_price));
    }
};

struct Demand {
    std::vector<Hourly> at_cap_mw;    ///< By place. Whatever is not served of it is lost load.
    std::vector<Response> responses;  ///< Of the places that respond to the price.
};

/// From the loads of `market`.
Demand demand_of(const Game& game, const clearing::Market& market);

}  // namespace meritsweep::market_power::network
