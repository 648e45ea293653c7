#pragma once

#include <vector>

#include "models/pool/offer_curve.hpp"
#include "models/pool/periods.hpp"
#include "scenario/merit_order.hpp"

namespace meritsweep::pool {

/// The clearings of one offer curve.
struct CurveClearings {
    std::size_t period = 0;  ///< Among the fleet's.
    std::span<const std::size_t> hours;
    std::vector<Clearing> clearings;
    PeriodTotals* totals = nullptr;
};

/// Sets both LOLEs and their step errors, as `OutageRisk` would give them, for a fleet that `is_large` and
/// has no unit that dwarfs the load. All offer curves are taken together, since they share most of the work.
/// The periods and hours count from `hours.begin`.
void set_large_risks(const std::vector<Unit>& units, HourRange hours, const std::vector<Period>& periods,
                     const std::vector<CapacityStep>& steps, const std::vector<CurveClearings>& curves);

}  // namespace meritsweep::pool
