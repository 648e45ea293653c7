#include "models/zonal/adjustment.hpp"

#include "numerics/statistics.hpp"

namespace meritsweep::zonal {

std::vector<Hourly> standardised_net_demand(const std::vector<ZoneHours>& zones) {
    std::vector<Hourly> all;
    for (const ZoneHours& zone : zones) {
        Hourly& demand = all.emplace_back(zone.net_demand_mw());
        const double mean = mean_of(demand).value_or(0);
        const double deviation = standard_deviation_of(demand).value_or(0);
        const bool varies = deviation > 1e-9 * std::abs(mean);
        for (double& value : demand) value = varies ? (value - mean) / deviation : 0;
    }
    return all;
}

Adjustment fit_adjustment(const std::vector<ZoneHours>& zones, const std::vector<Hourly>& prices,
                          const std::vector<Hourly>& demand, const std::vector<bool>& fitted_hours) {
    std::vector<double> demands;
    std::vector<double> errors;
    for (std::size_t zone = 0; zone < zones.size(); ++zone) {
        for (std::size_t t = 0; t < fitted_hours.size(); ++t) {
            const double error = zones[zone].observed_price[t] - prices[zone][t];
            if (!fitted_hours[t] || std::isnan(error)) continue;
            demands.push_back(demand[zone][t]);
            errors.push_back(error);
        }
    }
    if (errors.empty()) {
        throw EvaluationError(
            "the adjustment cannot be fitted: none of its hours has an observed price in zone_prices.");
    }
    const double mean_demand = mean_of(demands).value_or(0);
    double covariance = 0;
    double variance = 0;
    for (std::size_t i = 0; i < errors.size(); ++i) {
        covariance += (demands[i] - mean_demand) * errors[i];
        variance += (demands[i] - mean_demand) * (demands[i] - mean_demand);
    }
    const double slope = variance > 1e-12 ? covariance / variance : 0;
    return {slope, mean_of(errors).value_or(0) - slope * mean_demand};
}

std::vector<Hourly> adjusted_prices(const std::vector<ZoneHours>& places, std::vector<Hourly> prices,
                                    const std::vector<Hourly>& demand, Adjustment adjustment) {
    for (std::size_t i = 0; i < prices.size(); ++i) {
        const std::size_t zone = places[i].zone;
        for (std::size_t t = 0; t < prices[i].size(); ++t)
            prices[i][t] += adjustment.at(zone < demand.size() ? demand[zone][t] : 0);
    }
    return prices;
}

}  // namespace meritsweep::zonal
