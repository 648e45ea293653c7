#pragma once

#include <array>
#include <span>
#include <string>
#include <vector>

#include "calendar/timeline.hpp"
#include "models/shared.hpp"
#include "numerics/statistics.hpp"
#include "scenario/scenario.hpp"

namespace meritsweep {

/// To calibrate on one half of the hours, and judge on the other.
struct HourlyErrorsByMonth {
    Number odd{"odd_months_hourly_mae", "Error of the hourly {} in the odd months", per_mwh, &if_observed};
    Number even{"even_months_hourly_mae", "Error of the hourly {} in the even months", per_mwh, &if_observed};
};

/// The headlines by which every price model is compared with a system's observed prices.
struct PriceErrorFigures {
    Number bias{"bias", "Mean {} less the observed one", per_mwh, &if_observed};
    Number hourly_mae{"hourly_mae", "Mean absolute error of the hourly {}", per_mwh, &if_observed};
    Number monthly_mae{"monthly_mae", "Mean absolute error of the monthly {}", per_mwh, &if_observed};
    Number odd_months_mae{"odd_months_mae", "Error of the monthly {} in the odd months", per_mwh,
                          &if_observed};
    Number even_months_mae{"even_months_mae", "Error of the monthly {} in the even months", per_mwh,
                           &if_observed};
    HourlyErrorsByMonth hourly_by_month;
};

/// Those as columns, of which the ones that came with a later release are late.
std::vector<Column> error_columns(const std::string& prefix, const std::string& price);

/// The same, but all follow the other headlines of all models.
std::vector<Column> late_error_columns(const std::string& prefix, const std::string& price);

/// Modelled less observed prices, over the hours that have both.
struct PriceErrors {
    Average bias;
    Average hourly;  ///< Absolute, as are the others.
    Average hourly_in_odd_months;
    Average hourly_in_even_months;
    Average monthly;
    std::array<Average, 2> monthly_by_parity;

    /// Both have a price or NaN for each of `hours`. `observed` may be empty.
    void add(const Timeline& timeline, HourRange hours, std::span<const double> prices,
             std::span<const double> observed);

    PriceErrorFigures figures() const;
};

/// The market's observed price in some hours; empty if it has none.
std::span<const double> observed_in(const System& system, HourRange hours);

/// The errors of a price for the whole market.
PriceErrorFigures price_errors(const Scenario& scenario, HourRange hours, std::span<const double> prices);

/// Such a price from those of its places: weighted by load, over the zones that the observed price is of.
class MarketPrice {
public:
    MarketPrice(const System& system, std::size_t hours) : system_(&system), hours_(hours) {}

    void add(std::size_t zone, std::size_t hour, double price, double load_mw);
    std::vector<double> prices() const;

private:
    const System* system_;
    std::vector<Average> hours_;
};

}  // namespace meritsweep
