#pragma once

#include <vector>

#include "models/pool/offer_curve.hpp"

namespace meritsweep::pool {

/// The probability that outages leave less than the cleared quantity, for any clearing at once.
///
/// The selected units have less to spare than the last one's capacity, so each selection keeps only
/// that much of its outage table, and all of them together take the room of one.
class OutageRisk {
public:
    explicit OutageRisk(const OfferCurve& offers);

    double of_selected(const Clearing& clearing) const;
    double of_all(const Clearing& clearing) const;

    const CapacityStep& step() const { return step_; }

private:
    struct Selection {
        double capacity_mw = 0;
        std::vector<double> beyond;  ///< Pr[more than i steps are out].
    };

    double probability(const Selection& selection, double quantity_mw) const;

    CapacityStep step_;
    std::vector<Selection> selections_{1};  ///< By the number of units. The last has its whole table.
};

}  // namespace meritsweep::pool
