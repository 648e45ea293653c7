#pragma once

#include "formats/sections.hpp"

namespace meritsweep {

/// For a series of temperatures, with a column for each zone or one for all.
SeriesRequest temperature_request(const System& system);

/// Gives each unit that the table `by_temperature` has a column for its curve, and its hourly rates at the
/// temperatures that were read from `references`: one for all columns, or one for each.
void set_outage_curves(const Node& by_temperature, const std::vector<const Node*>& references,
                       Series temperatures, SystemReading& reading, std::vector<Unit>& units);

}  // namespace meritsweep
