#pragma once

#include <cmath>
#include <vector>

#include "core/model.hpp"
#include "models/zonal/adjustment.hpp"
#include "models/zonal/spec.hpp"

namespace meritsweep::zonal {

/// A market and all that follows from it before the prices are adjusted. Where the market's zones are buses,
/// the system's zones are kept beside them, for what is observed or summed up by zone.
struct ClearedMarket {
    clearing::Market market;
    clearing::Dispatch dispatch;
    bool displaces_must_run = false;
    bool is_by_bus = false;
    std::vector<ZoneHours> zones;    ///< Those with load. The next two follow them.
    std::vector<Hourly> zone_price;  ///< By bus, the mean over a zone's buses by their shares of its load.
    std::vector<Hourly> standardised_demand;
    Texts zone_names;  ///< With those that have no load.
    const Timeline* timeline = nullptr;
    std::vector<LocalHour> clock;
    std::vector<std::optional<std::string>> times;  ///< In UTC.
    std::int64_t first_day_number = 0;              ///< Of the whole load.
    std::vector<HourRange> days;  ///< These and the months count from the market's first hour.
    std::vector<HourRange> months;
};

/// The prices that results are reckoned at, and the zones whose hours and days are wanted.
struct Valuation {
    Adjustment adjustment;
    std::vector<Hourly> price;  ///< By zone of the market, as is the next.
    std::vector<bool> in_detail;
    std::vector<Hourly> zone_price;  ///< By zone of `ClearedMarket::zones`, as is the next.
    std::vector<bool> zone_in_detail;
};

/// For a table: without the digits that are the solver's noise, and empty for NaN.
inline std::optional<double> rounded(std::optional<double> value) {
    if (!value || std::isnan(*value)) return std::nullopt;
    double scale = 1e6;
    while (scale > 1 && std::abs(*value) * scale >= 1e10) scale /= 10;
    return std::round(*value * scale) / scale + 0.0;  // Adding 0 turns -0 into 0.
}

/// Prices, their spread and volatility, and their errors.
void report_prices(const ClearedMarket& cleared, const Valuation& valuation, Result& result);

/// Totals of energy and money: by technology, link and store. `observed` may be empty.
void report_earnings(const ClearedMarket& cleared, const Valuation& valuation,
                     const std::vector<ObservedGeneration>& observed, Result& result);

/// Each line's use and rent, and its hourly flows. Gives the rent of all.
double report_lines(const ClearedMarket& cleared, const Valuation& valuation, Result& result);

/// Output, flows, levels and balances, hour by hour.
void report_hours(const ClearedMarket& cleared, const Valuation& valuation, Result& result);

/// A zone's output by technology after curtailment, renewables first. These share the curtailment in
/// proportion to their output, and what exceeds them comes off the must-run output in the same way.
std::vector<Infeed> output_by_technology(const ClearedMarket& cleared, std::size_t zone);

}  // namespace meritsweep::zonal
