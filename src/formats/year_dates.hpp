#pragma once

#include "formats/sections.hpp"

namespace meritsweep {

/// For a weather year whose own load has other days than the system's. Moves the plants, which are still the
/// system's, to the same dates, and warns of the series that count from the first hour instead.
void match_system_by_date(WeatherYear& year, const Node& node, SystemReading& reading);

}  // namespace meritsweep
