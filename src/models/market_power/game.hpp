#pragma once

#include <optional>
#include <vector>

#include "scenario/zone_view.hpp"

namespace meritsweep::market_power {

enum class PerceivedMarket { whole, zone };

/// The market in which the firms compete, whoever they are. The `view`'s zones are the places that have a
/// price: one node, zones, or buses. A unit's `zone` is its place.
struct Game {
    ZoneView view;
    /// By place, in MW per unit of price, and never above 0. A bus has its load's share of its zone's.
    std::vector<double> demand_slopes;
    double demand_slope = 0;                ///< Their sum, which is below 0.
    std::optional<double> reference_price;  ///< At which demand is the load. Without it, it always is.
    double price_cap = 0;
    PerceivedMarket perceived = PerceivedMarket::whole;
    int iteration_limit = 300;
};

Game game_of(const Scenario& scenario);

}  // namespace meritsweep::market_power
