#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "system/system.hpp"

namespace meritsweep::test {

/// Up to six units and six hours, with any of: derated states, must-run output, planned outages, a fuel
/// price, negative costs, a cheap backstop, ties, and net loads below zero or above the fleet.
System random_system(std::uint64_t seed, bool normal_load, bool scarcity);

/// Gives the system sizes that share no step, units of a few kW, a placeholder of 1e9 MW, or several of
/// those.
System with_awkward_sizes(System system, std::uint64_t seed);

struct Enumerated {
    std::vector<double> price;
    std::vector<std::map<double, double>> probability_of_price;  ///< For each hour.
    double cost = 0;
    double unserved_mwh = 0;
    std::vector<double> unit_energy_mwh;
    std::vector<double> unit_cost;
    std::vector<double> unit_revenue;
    double lole_h = 0;
    double surplus_mwh = 0;
};

/// Dispatches every combination of states, unit by unit. It shares no code with the model.
Enumerated enumerate(const System& system, bool derated);

}  // namespace meritsweep::test
