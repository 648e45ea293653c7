#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "system/system.hpp"

namespace meritsweep::test {

/// Up to six units and six hours, with any of: derated states, must-run output, planned outages, a fuel
/// price, negative costs, a cheap backstop, ties, and net loads below zero or above the fleet.
System random_system(std::uint64_t seed, bool normal_load, bool scarcity);

struct Enumerated {
    std::vector<double> price;
    std::vector<std::map<double, double>> probability_of_price;  ///< For each hour.
    double cost = 0;
    double unserved_mwh = 0;
    std::vector<double> unit_energy_mwh;
    std::vector<double> unit_cost;
    std::vector<double> unit_revenue;
};

/// Dispatches every combination of states, unit by unit. It shares no code with the model.
Enumerated enumerate(const System& system, bool derated);

}  // namespace meritsweep::test
