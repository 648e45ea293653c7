#pragma once

#include <vector>

#include "system/operation.hpp"

namespace meritsweep::two_settlement {

/// The mean of the lowest 1 − β share of equally likely profits.
double profit_cvar(std::vector<double> profits, double beta);

/// An offer to sell mλ + k at the price λ, clipped to lie from 0 to the cap. The paper's cost curve
/// aq² + bq has a = 1/(2m) and b = −k/m. With m = 0 it is the quantity k, at any price.
struct LinearOffer {
    double mw_per_price = 0;      ///< m.
    double mw_at_zero_price = 0;  ///< k.
    double cap_mw = 0;

    double quantity_mw(double price) const;

    /// What it sells at price 0 in one step, and the rest in `count` equal steps at their mean prices.
    std::vector<OfferSegment> segments(int count) const;
};

/// One way in which an hour may turn out for a wind farm.
struct Prospect {
    double day_ahead_price = 0;
    double real_time_price = 0;  ///< From 0.
    double wind_mw = 0;

    /// The bracket of equation 6: a shortfall is bought back, and a surplus earns nothing.
    double profit(double sold_mw) const;
};

double profit_cvar(const LinearOffer& offer, const std::vector<Prospect>& prospects, double beta);

/// The global optimum of Shen and Ilic's equation 6 over equally likely prospects. Of offers with the same
/// CVaR it takes the one with the highest mean profit.
LinearOffer best_offer(std::vector<Prospect> prospects, double cap_mw, double beta);

}  // namespace meritsweep::two_settlement
