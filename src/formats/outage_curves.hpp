#pragma once

#include "formats/sections.hpp"

namespace meritsweep {

/// Reads `{by_temperature: TABLE, temperature: SERIES}`, and gives each unit that the table has a column for
/// its curve and its hourly rates.
void read_outage_curves(const Node& node, SystemReading& reading);

}  // namespace meritsweep
