#pragma once

#include <cstddef>
#include <vector>

#include "system/unit.hpp"

namespace meritsweep::pool {

/// Where one period's demand curve meets the offer curve.
struct Clearing {
    std::size_t selected = 0;  ///< How many units, from the cheapest. None if there is no net load.
    double quantity_mw = 0;
};

/// The total offer curve of Haroonabadi and Haghifam's figure 2: every unit at its cost.
class OfferCurve {
public:
    /// In one hour of the whole load.
    OfferCurve(const std::vector<Unit>& units, std::size_t hour);

    /// In merit order, with the hour's capacities and whole costs, and without those that have no capacity.
    const std::vector<Unit>& units() const { return units_; }

    /// Of the cheapest `count` units.
    double capacity_mw(std::size_t count) const { return cumulative_mw_[count]; }
    double capacity_mw() const { return cumulative_mw_.back(); }

    /// Q = max over j of min(C_j, Q_n - E_d d_j), for the demand curve of equation 2.
    Clearing clear(double load_mw, double elasticity) const;

private:
    std::vector<Unit> units_;
    std::vector<double> cumulative_mw_{0.0};
};

}  // namespace meritsweep::pool
