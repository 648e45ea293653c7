#pragma once

#include <functional>
#include <map>
#include <vector>

#include "models/production_cost/market.hpp"

namespace meritsweep::production {

/// Expected numbers of hours, out of `hours`, in which capacity falls short.
struct ShortHours {
    double hours = 0;
    std::vector<double> of_stack;    ///< Stack k is below the load.
    std::vector<double> of_reserve;  ///< The reserve is below each step of the scarcity curve.
};

struct PriceRisk {
    double median = 0;
    double value_at_risk = 0;
    double cvar = 0;
};

/// The prices that may occur, each with a weight.
class PriceDistribution {
public:
    void add(double price, double weight);

    /// Adds a merit order's prices. The dearest marginal units are paired with the lowest reserves.
    void add(const MeritOrder& order, const std::vector<ScarcityStep>& curve, const ShortHours& short_hours);

    /// The lowest price that is not exceeded with this probability.
    double quantile(double probability) const;

    PriceRisk risk(double beta) const;

private:
    std::map<double, double, std::greater<>> weights_;
    double total_ = 0;
};

}  // namespace meritsweep::production
