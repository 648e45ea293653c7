#include "models/zonal/adjustment.hpp"

#include "numerics/statistics.hpp"

namespace meritsweep::zonal {

std::vector<Hourly> standardised_net_demand(const clearing::Market& market) {
    std::vector<Hourly> all;
    for (const ZoneHours& zone : market.zones) {
        Hourly& demand = all.emplace_back(zone.net_demand_mw());
        const double mean = mean_of(demand).value_or(0);
        const double deviation = standard_deviation_of(demand).value_or(0);
        const bool varies = deviation > 1e-9 * std::abs(mean);
        for (double& value : demand) value = varies ? (value - mean) / deviation : 0;
    }
    return all;
}

Adjustment fit_adjustment(const clearing::Market& market, const clearing::Dispatch& dispatch,
                          const std::vector<Hourly>& demand, const std::vector<bool>& fitted_hours) {
    std::vector<double> demands;
    std::vector<double> errors;
    for (std::size_t zone = 0; zone < market.zones.size(); ++zone) {
        for (std::size_t t = 0; t < fitted_hours.size(); ++t) {
            const double error = market.zones[zone].observed_price[t] - dispatch.price[zone][t];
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

std::vector<Hourly> adjusted_prices(const clearing::Dispatch& dispatch, const std::vector<Hourly>& demand,
                                    Adjustment adjustment) {
    std::vector<Hourly> prices = dispatch.price;
    for (std::size_t zone = 0; zone < prices.size(); ++zone) {
        for (std::size_t t = 0; t < prices[zone].size(); ++t)
            prices[zone][t] += adjustment.at(demand[zone][t]);
    }
    return prices;
}

}  // namespace meritsweep::zonal
