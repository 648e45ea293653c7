#pragma once

#include <string>

#include "formats/sections.hpp"

namespace meritsweep {

// These give the series of a weather year their zones, or else the year its `zone_fault`. `reference` is the
// key that names the series.

/// Spells the columns of the year's own load as the system spells its zones.
void match_load_to_zones(WeatherYear& year, const Node& reference, const SystemReading& reading);

/// A plant of this kind stands where the system's plant of its column does, or else in the zone that its
/// column names. A single `wind_mw` stands where the system's wind does, if that is one plant.
void place_year_plants(WeatherYear& year, PlantKind kind, const Node& reference,
                       const SystemReading& reading);

}  // namespace meritsweep
