#pragma once

#include <vector>

namespace meritsweep::adequacy {

/// Stores run for reliability alone: they cover any shortfall at once, the one that can last longest
/// first, and refill from any surplus, the one that would run out soonest first.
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
    };

    void settle();

    std::vector<Store> initial_;
    std::vector<Store> stores_;  ///< By the time that they can run at full power, longest first.
    bool idle_ = true;
};

}  // namespace meritsweep::adequacy
