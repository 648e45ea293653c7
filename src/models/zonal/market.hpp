#pragma once

#include <string>
#include <vector>

#include "scenario/zone_view.hpp"

namespace meritsweep::zonal {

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
};

Market market_of(const Scenario& scenario);

}  // namespace meritsweep::zonal
