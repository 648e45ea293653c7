#pragma once

#include <vector>

#include "core/model.hpp"
#include "models/zonal/adjustment.hpp"

namespace meritsweep::zonal {

/// A market and all that follows from it before the prices are adjusted.
struct ClearedMarket {
    Market market;
    Dispatch dispatch;
    std::vector<Hourly> standardised_demand;
    std::vector<LocalHour> clock;
    std::int64_t first_day_number = 0;  ///< Of the whole load.
    std::vector<HourRange> days;        ///< These and the months count from the market's first hour.
    std::vector<HourRange> months;
};

/// The prices that results are reckoned at, and the zones whose hours and days are wanted.
struct Valuation {
    Adjustment adjustment;
    std::vector<Hourly> price;
    std::vector<bool> in_detail;
};

/// Prices, their spread and volatility, and their errors.
void report_prices(const ClearedMarket& cleared, const Valuation& valuation, Result& result);

/// Totals of energy and money: by technology, link and store. `observed` may be empty.
void report_earnings(const ClearedMarket& cleared, const Valuation& valuation,
                     const std::vector<ZonalMarket::Generation>& observed, Result& result);

/// Output, flows, levels and balances, hour by hour.
void report_hours(const ClearedMarket& cleared, const Valuation& valuation, Result& result);

/// A zone's output by technology, renewables first. These share the curtailment in proportion to their
/// output; what exceeds them comes off no technology, for it is must-run output that was produced.
std::vector<Infeed> output_by_technology(const ClearedMarket& cleared, std::size_t zone);

}  // namespace meritsweep::zonal
