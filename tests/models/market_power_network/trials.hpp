#pragma once

#include <cstdint>
#include <vector>

#include "models/market_power/auction.hpp"

namespace meritsweep::market_power::trials {

enum class Grid { unlimited_links, links, lossy_links, unlimited_lines, lines };

/// What a synthetic game may have. Each seed picks among it.
struct Kind {
    Grid grid = Grid::links;
    std::size_t hours = 6;
    bool has_stores = false;
    bool has_surplus = false;    ///< Renewables and must-run output, up to beyond the load.
    bool is_below_zero = false;  ///< Costs of 0 and below, and forward sales far above the output.
    bool responds = true;        ///< In half of the games.
    bool is_extreme = false;     ///< Slopes from -0.1 to -1e5, placeholders, and a cap of 10,000.
};

/// A game of two to four places, of which one may be empty, with one history of outages.
struct Trial {
    Game game;
    Industry industry;
    std::vector<std::vector<UnitState>> states;  ///< By hour and unit.
};

Trial random_trial(std::uint64_t seed, const Kind& kind);

/// The same with everything in one place.
Trial on_one_node(Trial trial);

Outcome outcome_of(Auction& auction, const Trial& trial);
Outcome network_outcome(const Trial& trial);

}  // namespace meritsweep::market_power::trials
