#pragma once

#include <string>
#include <vector>

#include "core/model.hpp"
#include "numerics/random.hpp"
#include "system/system.hpp"

namespace meritsweep::test {

/// A system with these units and a known load.
System system_with_load(std::vector<Unit> units, const std::vector<double>& load_mw);

/// Two to five units with round sizes, so that ties occur. Some are derated, inflexible or without a repair
/// time.
std::vector<Unit> assorted_units(Random& random);

/// Loads from a little below 0 to a little above `capacity_mw`, half of them round.
std::vector<double> assorted_loads(Random& random, std::size_t hours, double capacity_mw);

struct FleetState {
    std::vector<CapacityState> units;
    double probability = 1;
};

/// Every combination of the units' states.
std::vector<FleetState> every_fleet_state(const std::vector<Unit>& units);

/// A headline that must be there.
double figure(const Result& result, const std::string& headline);

/// `value` with as many decimals as `printed` has.
std::string as_printed(double value, const std::string& printed);

bool has_note(const Result& result, const std::string& words);

}  // namespace meritsweep::test
