#pragma once

#include "formats/sections.hpp"
#include "system/zonal_market.hpp"

namespace meritsweep {

// What a market really did, for the zonal model to be compared with.

void read_zone_prices(const Node& node, SystemReading& reading, ZonalMarket& market);
void read_observed_generation(const Node& node, SystemReading& reading, ZonalMarket& market);

}  // namespace meritsweep
