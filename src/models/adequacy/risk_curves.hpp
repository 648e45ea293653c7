#pragma once

#include <cstdint>

#include "models/adequacy/capacity_value.hpp"
#include "models/adequacy/fleet_risk.hpp"
#include "models/adequacy/simulated_years.hpp"
#include "models/adequacy/two_zones.hpp"

namespace meritsweep::adequacy {

// The extra load is in the measure's zone, or else spread by peak load. What a curve is made from must
// outlive it.

RiskCurve one_node_curve(const FleetRisk& risk, const Resources& resources, const Measure& measure);
RiskCurve two_zone_curve(TwoZones& zones, const Resources& resources, const Measure& measure);

/// Every trial runs the same `years`. `is_without` says which of the two systems `resources` is.
RiskCurve simulated_curve(const Resources& resources, bool is_without, const Measure& measure,
                          std::uint64_t years, const InParts& in_parts);

}  // namespace meritsweep::adequacy
