#pragma once

#include <memory>
#include <vector>

#include "models/pool/offer_curve.hpp"
#include "numerics/capacity_table.hpp"

namespace meritsweep::pool {

/// The probability that outages leave less than the cleared quantity, for any clearing at once.
///
/// The selected units have less to spare than the last one's capacity, so each selection keeps only
/// that much of its outage table, and all of them together take the room of one.
class OutageRisk {
public:
    /// For quantities up to `reach_mw`, as one of `curves` offer curves that need a table.
    OutageRisk(const OfferCurve& offers, double reach_mw, std::size_t curves);

    /// For the same units in another order. Far quicker, as the whole fleet's table is already there.
    OutageRisk(const OfferCurve& offers, const OutageRisk& same_fleet);

    double of_selected(const Clearing& clearing) const;
    double of_all(const Clearing& clearing) const;

    const CapacityStep& step() const { return step_; }
    double reach_mw() const { return reach_mw_; }

    /// The same on `CapacityStep::coarser`; null if the step is exact.
    const OutageRisk* coarser() const { return coarser_.get(); }

private:
    /// Without the states in which one unit alone covers every quantity.
    struct Selection {
        double capacity_mw = 0;
        double probability = 1;        ///< Of the states that are left.
        std::vector<double> beyond;    ///< Pr[more than level i is out]. Empty if that is surely so.
        std::vector<double> level_mw;  ///< For a list; otherwise level i is i steps.
    };

    OutageRisk(const CapacityStep& step, double reach_mw) : step_(step), reach_mw_(reach_mw) {}

    void tabulate(const OfferCurve& offers);
    void reorder(const OfferCurve& offers, const OutageRisk& same_fleet);
    void set_tail(Selection& selection, const CapacityTable& outages, double most_mw,
                  double overflow = 0) const;
    std::size_t levels_in(double mw) const { return static_cast<std::size_t>(mw / step_.mw) + 2; }
    double probability(const Selection& selection, double quantity_mw) const;

    CapacityStep step_;
    double reach_mw_;
    std::vector<Selection> selections_{1};  ///< By the number of units, but for all of them.
    std::shared_ptr<const Selection> all_;  ///< With its whole table.
    std::shared_ptr<const OutageRisk> coarser_;
};

}  // namespace meritsweep::pool
