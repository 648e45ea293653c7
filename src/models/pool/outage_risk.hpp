#pragma once

#include <memory>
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

    /// For the same units in another order. Far quicker, as the whole fleet's table is already there.
    OutageRisk(const OfferCurve& offers, const OutageRisk& same_fleet);

    double of_selected(const Clearing& clearing) const;
    double of_all(const Clearing& clearing) const;

    const CapacityStep& step() const { return step_; }

private:
    struct Selection {
        double capacity_mw = 0;
        std::vector<double> beyond;  ///< Pr[more than i steps are out]. Empty if that is surely so.
    };

    std::size_t levels_in(double mw) const { return static_cast<std::size_t>(mw / step_.mw) + 2; }
    double probability(const Selection& selection, double quantity_mw) const;

    CapacityStep step_;
    std::vector<Selection> selections_{1};  ///< By the number of units, but for all of them.
    std::shared_ptr<const Selection> all_;  ///< With its whole table.
};

}  // namespace meritsweep::pool
