#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "core/parameter.hpp"
#include "models/scenario_load.hpp"
#include "numerics/two_hour_table.hpp"
#include "system/system.hpp"

namespace meritsweep::oligopoly {

/// The fleet and the load, with the parameters applied. Hours count from 0 in the whole load.
///
/// Positions in the merit order count as in the thesis: 1 to N are the units and N + 1 is the backstop.
/// Position 0, with no cost and no capacity, is marginal when there is no load to serve.
struct Market {
    Market(const System& system, const Parameters& parameters);

    std::size_t backstop() const { return units.size() + 1; }
    HourLoad net_load(std::size_t hour) const;
    /// Whether the net load is known to be 0 or less.
    bool is_idle(std::size_t hour) const;
    /// For each unit, whether it is outside its planned outages.
    std::vector<bool> in_service(std::size_t hour) const;
    /// Each hour's share of the window's expected load; equal shares if there is none (eq. 6.1).
    std::vector<double> load_weights(HourRange window) const;

    std::vector<Unit> units;  ///< `units[j - 1]` has position j.
    /// The states that each unit can be in. If it has planned outages, the first has no capacity.
    std::vector<std::vector<CapacityState>> states;
    std::vector<double> costs;          ///< d_j, by position.
    std::vector<double> cumulative_mw;  ///< C_j, by position.
    ScenarioLoad load;
    std::vector<std::string> notes;  ///< What the model leaves out of the system, or finds odd in it.
};

}  // namespace meritsweep::oligopoly
