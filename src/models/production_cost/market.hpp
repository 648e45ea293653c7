#pragma once

#include <optional>
#include <vector>

#include "scenario/merit_order.hpp"
#include "scenario/node_view.hpp"

namespace meritsweep::production {

/// A scenario on one node. Hours count from the first one studied.
struct Market {
    std::vector<Unit> units;
    NodeLoad load;
    double backstop_price = 0;
    std::vector<ScarcityStep> scarcity_curve;
    std::vector<Period> periods;
    std::vector<CapacityStep> steps;  ///< Of each period's capacity tables.
    bool is_large = false;     ///< Whether `LargeFleet` takes the place of a convolution for each period.
    double rough_step_mw = 0;  ///< The largest of those that do not hold every capacity exactly.
    double highest_cost_per_mwh = 0;  ///< Of any unit in any hour, and at least 0.

    /// A known net load of zero or less has price 0, whatever the reserves.
    bool has_load(std::size_t hour) const {
        return load.sd_mw[hour] > 0 || load.net_mw[hour] > tie_tolerance_mw;
    }

    /// The reserve below which the first adder applies.
    double scarce_below_mw() const { return scarcity_curve.empty() ? 0 : scarcity_curve.front().reserve_mw; }

    MeritOrder order_in(const Period& period) const {
        return merit_order(units, load.hours.begin + period.front(), backstop_price);
    }
};

/// With a `convolution_step_mw`, even of 0, the fleet is never taken as large. That step replaces any finer
/// one.
Market market_of(const Scenario& scenario, std::optional<double> convolution_step_mw);

}  // namespace meritsweep::production
