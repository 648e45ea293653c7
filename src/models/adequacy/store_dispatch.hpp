#pragma once

#include <algorithm>
#include <tuple>
#include <utility>
#include <vector>

#include "system/system.hpp"

namespace meritsweep::adequacy {

/// Stores run for reliability alone. They cover any shortfall at once, those that can last longest first, and
/// refill from any surplus, those that would run out soonest first. Stores that last equally long share the
/// work so that they stay so (Evans, Tindemans and Angeli 2019), whatever their order and however they are
/// split.
class StoreDispatch {
public:
    explicit StoreDispatch(const std::vector<Storage>& stores);

    /// Back to the levels at the start of the year.
    void reset();

    /// Whether a surplus would change nothing.
    bool is_idle() const { return idle_; }

    /// The shortfall that is left. A store with too little energy spreads it over the whole span.
    double discharge(double shortfall_mw, double span_h);
    void charge(double surplus_mw, double span_h);

private:
    struct Store {
        double turbine_mw;
        double pump_mw;
        double energy_mwh;
        double efficiency;
        double level_mwh;

        auto order() const { return std::tie(turbine_mw, pump_mw, energy_mwh, efficiency, level_mwh); }
    };

    /// A store's part, as a function of a mark that all have in common: 0 up to `from`, then rising to
    /// `most_mwh`.
    struct Ramp {
        double from;
        double slope;
        double most_mwh;

        double at(double mark) const { return std::clamp((mark - from) * slope, 0.0, most_mwh); }
    };

    double mark_for(double wanted_mwh);
    void settle();

    std::vector<Store> initial_;
    std::vector<Store> stores_;
    std::vector<Ramp> ramps_;
    std::vector<std::pair<double, double>> corners_;
    bool idle_ = true;
};

}  // namespace meritsweep::adequacy
