#pragma once

#include <string>

#include "models/two_settlement/market.hpp"

namespace meritsweep::two_settlement {

/// Sentences that name the hour, the units and the MW. Shed load and surplus can balance any bus, so the
/// cause is the reserve, or one unit's own limits.
std::string why_infeasible(const Grid& grid, const Market& market);

}  // namespace meritsweep::two_settlement
