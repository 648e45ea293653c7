#pragma once

#include "formats/sections.hpp"

namespace meritsweep {

/// Reads `actual:`, the series that came true, into the forecasts' errors.
void read_actual(const Node& node, SystemReading& reading);

/// Reads `scenarios:`, tables of scenario, hour, and a column for each zone or plant.
void read_scenarios(const Node& node, SystemReading& reading);

}  // namespace meritsweep
