#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "core/parameter.hpp"
#include "system/system.hpp"
#include "system/zonal_market.hpp"

namespace meritsweep::zonal {

using Hourly = std::vector<double>;

struct Infeed {
    std::string technology;
    Hourly mw;
};

struct Zone {
    std::string name;
    Hourly load_mw;
    std::vector<Infeed> renewables;
    Hourly observed_price;  ///< NaN where there is none, as in the next.
    Hourly observed_daily_price;

    /// The load less all renewables, before curtailment.
    Hourly net_demand_mw() const;
};

/// All copies of one row of the units.
struct Block {
    std::string technology;
    std::size_t zone = 0;
    double installed_mw = 0;
    double co2_t_per_mwh = 0;
    Hourly must_run_mw;  ///< Never above what is available.
    Hourly available_mw;
    Hourly cost_per_mwh;  ///< With fuel and CO2.
};

struct Store {
    Storage plant;
    std::string technology;
    std::size_t zone = 0;
    Hourly inflow_mwh;
};

/// A system with the parameters applied. Element 0 of each hourly vector is hour `hours.begin`.
struct Market {
    HourRange hours;
    std::vector<Zone> zones;
    std::vector<Block> blocks;
    std::vector<Store> stores;
    std::vector<Link> links;
    double bid_spread = 0;
    double curtailment_cost = 0;
    double lost_load_cost = 0;
    bool must_run_was_cut = false;
};

/// Throws InputError if the system cannot be split into zones, and ParameterError for a bad parameter.
void check_market(const System& system, const Parameters& parameters);

Market scenario_market(const System& system, const Parameters& parameters);

}  // namespace meritsweep::zonal
