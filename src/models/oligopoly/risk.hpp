#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "numerics/risk.hpp"

namespace meritsweep::oligopoly {

/// What is known of a price's distribution.
struct PriceDistribution {
    double mean = 0;
    std::optional<double> variance;  ///< Empty if only the mean is known.
    bool was_negative = false;       ///< The variance is 0 because an approximation put it below.
    std::vector<Chance> outcomes;    ///< In rising order. Without them the price is taken as normal.
    std::size_t samples = 0;         ///< If the outcomes were simulated.
    double tie_share = usual_tie_share;

    // No outcome lies beyond these. They are set for a price that is taken as normal.
    double lowest = 0;
    double highest = 0;

    void set_variance(double value);
};

/// The mean and the variance of a price that takes each value of `prices` with that probability (eq. 5.1
/// to 5.3).
PriceDistribution moments_of(std::span<const double> prices, std::span<const double> probabilities);

/// The same with its outcomes. Negative probabilities count in the moments, but are netted out of the
/// outcomes.
PriceDistribution discrete_price(std::span<const double> prices, std::span<const double> probabilities,
                                 std::size_t samples);

PriceDistribution sampled_price(std::vector<double> prices);

/// The buyer's risk: the price's β-quantile, and the mean of its top 1 - β share.
struct Risk {
    std::optional<double> value_at_risk;
    std::optional<double> cvar;
};

/// The risk of a standard normal price (Ruibal 2006, Table 3.1).
Risk standard_normal_risk(double beta);

Risk risk_of(const PriceDistribution& price, double beta);

/// All empty unless the price was simulated.
struct StandardErrors {
    std::optional<double> mean;
    std::optional<double> variance;
    Risk risk;
};

StandardErrors standard_errors(const PriceDistribution& price, double beta);

}  // namespace meritsweep::oligopoly
