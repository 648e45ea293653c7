#pragma once

#include <cstddef>
#include <vector>

#include "scenario/merit_order.hpp"

namespace meritsweep::pool {

/// Where one period's demand curve meets the offer curve.
struct Clearing {
    std::size_t selected = 0;  ///< How many units, from the cheapest. None if there is no net load.
    double quantity_mw = 0;
    double spare_mw = 0;  ///< What the selected units have beyond that.
};

/// The total offer curve of Haroonabadi and Haghifam's figure 2: every unit at its cost.
class OfferCurve {
public:
    explicit OfferCurve(MeritOrder order);

    const std::vector<Offer>& offers() const { return order_.offers; }

    /// Of the cheapest `count` units.
    double capacity_mw(std::size_t count) const { return cumulative_mw_[count]; }
    double capacity_mw() const { return cumulative_mw_.back(); }

    /// Q = max over j of min(C_j, Q_n - E_d d_j), for the demand curve of equation 2.
    Clearing clear(double load_mw, double elasticity) const;

private:
    MeritOrder order_;
    std::vector<double> cumulative_mw_;
};

}  // namespace meritsweep::pool
