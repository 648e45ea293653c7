#pragma once

#include <span>

#include "models/two_settlement/market.hpp"

namespace meritsweep::two_settlement {

// Checks of schedules that share nothing with the formulation: they walk the hours, and test flows by
// Kirchhoff's laws, not by shift factors. Each throws EvaluationError with the first rule that is broken.

/// Output limits, ramps and minimum times, over hours that may come from many markets.
void audit_units(const Grid& grid, const std::vector<CommitmentState>& initial,
                 std::span<const ClearedHour> hours, std::size_t first_hour = 0);

/// Those, and every other constraint of the market; its cost; and that in each hour the load pays what
/// the generators get plus the congestion rent.
void audit(const Grid& grid, const Market& market, const Clearing& clearing);

}  // namespace meritsweep::two_settlement
