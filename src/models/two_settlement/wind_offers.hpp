#pragma once

#include "models/two_settlement/simulation.hpp"
#include "numerics/random.hpp"

namespace meritsweep::two_settlement {

/// The published forecast, at price 0.
WindOffers forecast_offers(const Setup& setup);

/// A percentile of each hour's scenarios, at price 0 (Shen and Ilic, section III-B).
WindOffers percentile_offers(const Setup& setup, double percentile);

struct Prices {
    double day_ahead = 0;
    double real_time = 0;
};

/// Step 2 of section III-C: `count` draws from the normal distribution that has the mean and covariance of
/// `observed`, rounded, with real-time prices floored at 0.
std::vector<Prices> sample_prices(const std::vector<Prices>& observed, std::size_t count, Random random);

struct RiskSettings {
    double beta = 0;
    std::size_t price_samples = 0;
    int segments = 0;
    std::uint64_t seed = 0;
};

/// The curves that solve equation 6, for prices like those of the `median` run (section III-C).
WindOffers cvar_offers(const Setup& setup, const Simulation& median, const RiskSettings& settings);

}  // namespace meritsweep::two_settlement
