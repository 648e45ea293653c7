#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "calendar/hour_range.hpp"
#include "models/adequacy/link_flows.hpp"
#include "system/system.hpp"

namespace meritsweep::adequacy {

/// Stores run for reliability alone. They cover any shortfall at once, those that can last longest first, and
/// refill from any surplus, those that would run out soonest first. Stores that last equally long share the
/// work so that they stay so (Evans, Tindemans and Angeli 2019), whatever their order and however they are
/// split. A zone's own stores serve it before those of other zones do.
///
/// A span of time begins with `begin`, and then has `discharge`, `charge` or both, in that order.
class StoreDispatch {
public:
    StoreDispatch(std::vector<Storage> stores, std::size_t zones);

    /// In the order in which the arguments here list them.
    const std::vector<Storage>& stores() const { return stores_; }

    /// Back to the levels at the start of the year.
    void reset();

    /// Whether a surplus would change nothing.
    bool is_idle() const { return idle_; }

    /// Takes from each zone's margin what its stores would draw. False if one that would draw is not
    /// `working`.
    bool take_pumping(std::span<const double> working, std::span<double> margin_mw) const;

    /// Passes hours of the whole load in which no store is needed, and all get what they would draw.
    void rest(HourRange hours) {
        if (!idle_ || has_inflow_) fill(hours);
    }

    /// Takes in the inflow, and adds to the margins what would spill and can run through a turbine. By
    /// zone, a store with too little energy spreads it over `steady_h`, which is at least the span.
    void begin(std::size_t hour, double span_h, std::span<const double> steady_h,
               std::span<const double> working, std::span<double> margin_mw);

    /// After a `route` that failed. Adds the stores' power to each zone's margin, which leaves what it would
    /// lack without links. True if no zone lacks power.
    bool discharge(LinkFlows& flows, std::span<double> margin_mw);

    /// From what the zones still have to spare.
    void charge(LinkFlows& flows);

private:
    struct State {
        double level_mwh = 0;
        double most_mw = 0;  ///< What it can deliver in this span, beside what would spill.
        bool may_pump = false;
    };

    bool would_pump(std::size_t i) const {
        return stores_[i].pump_mw > 0 && states_[i].level_mwh < stores_[i].energy_mwh;
    }
    void fill(HourRange hours);
    void settle();

    std::vector<Storage> stores_;  ///< By zone.
    std::vector<std::size_t> first_of_zone_;
    bool has_inflow_ = false;
    std::vector<std::vector<double>> inflow_before_mwh_;  ///< By store and hour; empty without inflow.

    std::vector<State> states_;
    bool idle_ = true;
    double span_h_ = 1;
    std::vector<Offer> by_store_;
    std::vector<Offer> by_zone_;
    OfferStack stack_;
};

}  // namespace meritsweep::adequacy
