#include "models/adequacy/store_dispatch.hpp"

#include <algorithm>
#include <functional>

namespace meritsweep::adequacy {

StoreDispatch::StoreDispatch(const std::vector<Storage>& stores) {
    for (const auto& store : stores) {
        initial_.push_back(
            {store.turbine_mw, store.pump_mw, store.energy_mwh, store.efficiency, store.initial_mwh});
    }
    reset();
}

void StoreDispatch::reset() {
    stores_ = initial_;
    settle();
}

void StoreDispatch::settle() {
    std::ranges::sort(stores_, std::greater(),
                      [](const Store& store) { return store.level_mwh / store.turbine_mw; });
    idle_ = std::ranges::all_of(stores_, [](const Store& store) {
        return store.pump_mw == 0 || store.level_mwh == store.energy_mwh;
    });
}

double StoreDispatch::discharge(double shortfall_mw, double span_h) {
    for (auto& store : stores_) {
        const double power_mw = std::min({shortfall_mw, store.turbine_mw, store.level_mwh / span_h});
        store.level_mwh = std::max(0.0, store.level_mwh - power_mw * span_h);
        shortfall_mw -= power_mw;
    }
    settle();
    return shortfall_mw;
}

void StoreDispatch::charge(double surplus_mw, double span_h) {
    for (std::size_t i = stores_.size(); i-- > 0;) {
        Store& store = stores_[i];
        const double to_fill_mw = (store.energy_mwh - store.level_mwh) / (store.efficiency * span_h);
        const double power_mw = std::min({surplus_mw, store.pump_mw, to_fill_mw});
        const double level_mwh = store.level_mwh + power_mw * store.efficiency * span_h;
        store.level_mwh = power_mw == to_fill_mw ? store.energy_mwh : std::min(level_mwh, store.energy_mwh);
        surplus_mw -= power_mw;
    }
    settle();
}

}  // namespace meritsweep::adequacy
