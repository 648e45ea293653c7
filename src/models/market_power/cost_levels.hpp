#pragma once

#include <cstdint>
#include <vector>

#include "scenario/merit_order.hpp"

namespace meritsweep::market_power {

/// Each bidder's lots in order of cost. Those of one cost form a level, and share its output. The bidders'
/// levels stand one after another, each between one of cost −∞ and one of +∞ that hold nothing.
struct CostLevels {
    std::vector<double> costs;            ///< By level.
    std::vector<std::uint32_t> cheapest;  ///< By bidder: its level after that of −∞.
    std::vector<std::uint32_t> level_of;  ///< By lot.
};

/// The levels of each hour. They are the same in every history, so they are kept, up to a bound on memory.
class CostSchedule {
public:
    /// For each lot, a unit that has its costs, and its bidder, counted from 0.
    CostSchedule(std::vector<Unit> units, std::vector<std::uint32_t> bidder_of_lot, std::size_t bidders,
                 HourRange hours);
    CostSchedule(const CostSchedule&) = delete;
    CostSchedule& operator=(const CostSchedule&) = delete;

    /// Hours count from the first one studied.
    bool changes_in(std::size_t hour) const {
        return hour == 0 || period_of_hour_[hour] != period_of_hour_[hour - 1];
    }
    /// Valid until the next call.
    const CostLevels& in(std::size_t hour);

private:
    void arrange(std::size_t hour, CostLevels& levels);

    std::size_t first_hour_;
    std::vector<Unit> priced_;  ///< Without the series that leave their costs alone.
    MeritOrders orders_;
    std::vector<std::uint32_t> bidder_of_lot_;
    std::vector<std::vector<double>> bidders_costs_;
    std::vector<std::size_t> period_of_hour_;
    std::vector<CostLevels> kept_;  ///< The first periods, and then any other.
};

}  // namespace meritsweep::market_power
