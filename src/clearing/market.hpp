#pragma once

#include <string>
#include <vector>

#include "scenario/zone_view.hpp"

namespace meritsweep::clearing {

/// All copies of one row of the units, as one variable of the program.
struct Block {
    std::string technology;
    std::size_t zone = 0;
    double installed_mw = 0;
    double co2_t_per_mwh = 0;
    Hourly must_run_mw;  ///< Never above what is available.
    Hourly available_mw;
    Hourly cost_per_mwh;     ///< With fuel and CO2.
    bool runs_last = false;  ///< It bids the top of its spread throughout.
};

/// What is cleared. Element 0 of each hourly vector is hour `hours.begin`.
struct Market {
    HourRange hours;
    std::vector<ZoneHours> zones;
    std::vector<Block> blocks;
    std::vector<Storage> stores;
    std::vector<Link> links;
    double bid_spread = 0;
    double curtailment_cost = 0;
    double lost_load_cost = 0;
    bool must_run_was_cut = false;
    std::vector<Line> lines;  ///< If there are any, the zones are buses.
};

/// With a block for each row of the view's units. Bids have no spread, and curtailment is free.
Market market_of(ZoneView view, double lost_load_cost);

/// What a zone has whatever the price, and so the most that it can curtail or shed.
struct Inflexible {
    Inflexible(const Market& market, std::size_t zone);

    Hourly renewable_mw;
    Hourly must_run_mw;  ///< With any load below 0.
    Hourly demand_mw;    ///< With any renewable output below 0.

    Hourly curtailable_mw() const;
};

/// A block's bid for its first MW, and how much that rises with each further one.
struct Bid {
    double price = 0;
    double slope = 0;
};
Bid bid_of(const Block& block, std::size_t hour, double bid_spread);

}  // namespace meritsweep::clearing
