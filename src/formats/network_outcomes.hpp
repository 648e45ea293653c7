#pragma once

#include "formats/sections.hpp"
#include "system/network.hpp"

namespace meritsweep {

/// "wind", "solar" or "other": the key under which plants of the kind are given.
std::string key_of(Network::Plant::Kind kind);

/// Reads `actual:`, the series that came true, into the forecasts' errors.
void read_actual(const Node& node, SystemReading& reading, Network& network);

/// Reads `scenarios:`, tables of scenario, hour, and a column for each zone or plant.
void read_scenarios(const Node& node, SystemReading& reading, Network& network);

}  // namespace meritsweep
