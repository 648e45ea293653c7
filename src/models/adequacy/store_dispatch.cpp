#include "models/adequacy/store_dispatch.hpp"

#include <algorithm>

namespace meritsweep::adequacy {

StoreDispatch::StoreDispatch(const std::vector<Storage>& stores) {
    for (const auto& store : stores) {
        initial_.push_back(
            {store.turbine_mw, store.pump_mw, store.energy_mwh, store.efficiency, store.initial_mwh});
    }
    std::ranges::sort(initial_, {}, &Store::order);
    reset();
}

void StoreDispatch::reset() {
    stores_ = initial_;
    settle();
}

void StoreDispatch::settle() {
    idle_ = std::ranges::all_of(stores_, [](const Store& store) {
        return store.pump_mw == 0 || store.level_mwh == store.energy_mwh;
    });
}

/// The mark at which the ramps add up to the energy. They must be able to.
double StoreDispatch::mark_for(double wanted_mwh) {
    corners_.clear();
    for (const Ramp& ramp : ramps_) {
        corners_.emplace_back(ramp.from, ramp.slope);
        corners_.emplace_back(ramp.from + ramp.most_mwh / ramp.slope, -ramp.slope);
    }
    std::ranges::sort(corners_);
    double mark = corners_.front().first;
    double slope = 0;
    for (const auto& [corner, change] : corners_) {
        if (slope > 0 && slope * (corner - mark) >= wanted_mwh) return mark + wanted_mwh / slope;
        wanted_mwh -= slope * (corner - mark);
        mark = corner;
        slope += change;
    }
    return mark;
}

double StoreDispatch::discharge(double shortfall_mw, double span_h) {
    // The mark is minus the time that the stores in use can still run at full power.
    ramps_.clear();
    double most_mw = 0;
    for (const Store& store : stores_) {
        const double power_mw = std::min(store.turbine_mw, store.level_mwh / span_h);
        ramps_.push_back({-store.level_mwh / store.turbine_mw, store.turbine_mw, power_mw * span_h});
        most_mw += power_mw;
    }
    const double wanted_mwh = shortfall_mw * span_h;
    const bool is_shared = most_mw > shortfall_mw && stores_.size() > 1;
    const double mark = is_shared ? mark_for(wanted_mwh) : 0;
    for (std::size_t i = 0; i < stores_.size(); ++i) {
        const double used_mwh = is_shared ? ramps_[i].at(mark) : std::min(wanted_mwh, ramps_[i].most_mwh);
        stores_[i].level_mwh = std::max(0.0, stores_[i].level_mwh - used_mwh);
    }
    settle();
    return std::max(0.0, shortfall_mw - most_mw);
}

void StoreDispatch::charge(double surplus_mw, double span_h) {
    // The mark is the time that the stores being filled can then run, and a ramp is what one draws.
    ramps_.clear();
    const auto to_fill_mwh = [](const Store& store) {
        return (store.energy_mwh - store.level_mwh) / store.efficiency;
    };
    double most_mwh = 0;
    for (const Store& store : stores_) {
        ramps_.push_back({store.level_mwh / store.turbine_mw, store.turbine_mw / store.efficiency,
                          std::min(store.pump_mw * span_h, to_fill_mwh(store))});
        most_mwh += ramps_.back().most_mwh;
    }
    const double spare_mwh = surplus_mw * span_h;
    const bool is_shared = most_mwh > spare_mwh && stores_.size() > 1;
    const double mark = is_shared ? mark_for(spare_mwh) : 0;
    for (std::size_t i = 0; i < stores_.size(); ++i) {
        Store& store = stores_[i];
        const double drawn_mwh = is_shared ? ramps_[i].at(mark) : std::min(spare_mwh, ramps_[i].most_mwh);
        const double level_mwh = std::min(store.level_mwh + drawn_mwh * store.efficiency, store.energy_mwh);
        store.level_mwh = drawn_mwh == to_fill_mwh(store) ? store.energy_mwh : level_mwh;
    }
    settle();
}

}  // namespace meritsweep::adequacy
