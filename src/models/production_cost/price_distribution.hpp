#pragma once

#include <functional>
#include <map>
#include <vector>

#include "models/production_cost/market.hpp"
#include "numerics/risk.hpp"

namespace meritsweep::production {

/// Expected numbers of hours, out of `hours`, in which capacity falls short.
struct ShortHours {
    double hours = 0;
    std::vector<double> of_stack;    ///< Stack k is below the load.
    std::vector<double> of_reserve;  ///< The reserve is below each step of the scarcity curve.
};

struct PriceRisk {
    double median = 0;
    TailRisk tail;
};

PriceRisk price_risk(Chances prices, double beta, double tie_share = usual_tie_share);

/// The prices that may occur, each with a weight.
class PriceDistribution {
public:
    void add(double price, double weight);

    /// What goes with the lowest reserves: the last stacks, as it does without outages; or the highest
    /// marginal costs, which bounds the CVaR.
    enum class Pairing { by_stack, by_price };

    /// Adds a merit order's prices.
    void add(const MeritOrder& order, const std::vector<ScarcityStep>& curve, const ShortHours& short_hours,
             Pairing pairing = Pairing::by_price);

    /// Without a price whose weight is only the rounding of those above it.
    std::vector<Chance> chances() const;

private:
    std::map<double, double, std::greater<>> weights_;
    double total_ = 0;
};

}  // namespace meritsweep::production
