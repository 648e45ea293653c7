#pragma once

#include <vector>

namespace meritsweep {

/// Below `reserve_mw` of spare capacity, the price is raised by `adder` per MWh.
struct ScarcityStep {
    double reserve_mw = 0;
    double adder = 0;
};

/// What a system file says about a market's prices.
struct PriceRecords {
    /// By falling reserve, with adders that do not fall. The last step that applies is the one that counts.
    std::vector<ScarcityStep> scarcity_curve;
    /// One for each hour of the load, NaN where none was recorded; empty if there are none.
    std::vector<double> observed;
};

}  // namespace meritsweep
