#pragma once

#include <vector>

#include "clearing/clearing.hpp"

namespace meritsweep::zonal {

/// Equation 11: slope × standardised net demand + intercept is added to each price.
struct Adjustment {
    double slope = 0;
    double intercept = 0;

    double at(double standardised_demand) const { return slope * standardised_demand + intercept; }
};

/// Each zone's net demand, less its mean, over its standard deviation; 0 where it does not vary.
std::vector<Hourly> standardised_net_demand(const std::vector<ZoneHours>& zones);

/// The least-squares line through observed less cleared prices, over all zones and the hours marked in
/// `fitted_hours`. Throws EvaluationError if none of those has an observed price.
Adjustment fit_adjustment(const std::vector<ZoneHours>& zones, const std::vector<Hourly>& prices,
                          const std::vector<Hourly>& demand, const std::vector<bool>& fitted_hours);

/// `places` are zones or buses. A bus follows the `demand` of its zone, so that prices within a zone differ
/// as they did.
std::vector<Hourly> adjusted_prices(const std::vector<ZoneHours>& places, std::vector<Hourly> prices,
                                    const std::vector<Hourly>& demand, Adjustment adjustment);

}  // namespace meritsweep::zonal
