#include "models/adequacy/store_dispatch.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>

namespace meritsweep::adequacy {

StoreDispatch::StoreDispatch(std::vector<Storage> stores, std::size_t zones)
    : stores_(std::move(stores)), states_(stores_.size()), by_store_(stores_.size()) {
    std::ranges::sort(stores_, {}, [](const Storage& store) {
        return std::tie(store.zone, store.turbine_mw, store.pump_mw, store.energy_mwh, store.efficiency,
                        store.initial_mwh, store.name);
    });
    for (std::size_t zone = 0; zone <= zones; ++zone) {
        first_of_zone_.push_back(static_cast<std::size_t>(
            std::ranges::lower_bound(stores_, zone, {}, &Storage::zone) - stores_.begin()));
    }
    for (const Storage& store : stores_) {
        auto& before_mwh = inflow_before_mwh_.emplace_back();
        if (store.inflow_mwh.empty()) continue;
        has_inflow_ = true;
        before_mwh.resize(store.inflow_mwh.size() + 1);
        std::partial_sum(store.inflow_mwh.begin(), store.inflow_mwh.end(), before_mwh.begin() + 1);
    }
    reset();
}

void StoreDispatch::reset() {
    for (std::size_t i = 0; i < stores_.size(); ++i) states_[i].level_mwh = stores_[i].initial_mwh;
    settle();
}

void StoreDispatch::settle() {
    idle_ = true;
    for (std::size_t i = 0; i < stores_.size(); ++i) idle_ = idle_ && !would_pump(i);
}

bool StoreDispatch::take_pumping(std::span<const double> working, std::span<double> margin_mw) const {
    for (std::size_t i = 0; i < stores_.size(); ++i) {
        if (!would_pump(i)) continue;
        if (working[i] < 1) return false;
        margin_mw[stores_[i].zone] -= stores_[i].pump_mw;
    }
    return true;
}

void StoreDispatch::fill(HourRange hours) {
    for (std::size_t i = 0; i < stores_.size(); ++i) {
        const Storage& store = stores_[i];
        double gain_mwh = store.pump_mw * store.efficiency * static_cast<double>(hours.size());
        if (const std::size_t known = store.inflow_mwh.size(); known > 0) {
            const auto before_mwh = [&](std::size_t hour) {
                const std::size_t within = std::min(hour, known);
                return inflow_before_mwh_[i][within] +
                       static_cast<double>(hour - within) * store.inflow_mwh.back();
            };
            gain_mwh += before_mwh(hours.end) - before_mwh(hours.begin);
        }
        states_[i].level_mwh = std::min(states_[i].level_mwh + gain_mwh, store.energy_mwh);
    }
    settle();
}

void StoreDispatch::begin(std::size_t hour, double span_h, std::span<const double> steady_h,
                          std::span<const double> working, std::span<double> margin_mw) {
    span_h_ = span_h;
    for (std::size_t i = 0; i < stores_.size(); ++i) {
        const Storage& store = stores_[i];
        State& state = states_[i];
        state.may_pump = working[i] >= 1;
        const double turbine_mw = state.may_pump ? store.turbine_mw : 0;
        const double inflow_mw =
            store.inflow_mwh.empty() ? 0 : store.inflow_mwh[std::min(hour, store.inflow_mwh.size() - 1)];
        const double spill_mw = inflow_mw - (store.energy_mwh - state.level_mwh) / span_h;
        const double run_mw = std::clamp(spill_mw, 0.0, turbine_mw);
        state.most_mw =
            std::max(std::min(turbine_mw, state.level_mwh / steady_h[store.zone] + inflow_mw) - run_mw, 0.0);
        state.level_mwh = std::min(state.level_mwh + inflow_mw * span_h, store.energy_mwh);
        margin_mw[store.zone] += run_mw;
    }
}

bool StoreDispatch::discharge(LinkFlows& flows, std::span<double> margin_mw) {
    by_zone_.clear();
    for (std::size_t i = 0; i < stores_.size(); ++i) {
        const Storage& store = stores_[i];
        State& state = states_[i];
        state.may_pump = state.may_pump && !flows.is_on_short_side(store.zone);
        // The mark is minus the time that the stores in use can still run at full power.
        by_store_[i] = {store.zone, -state.level_mwh / store.turbine_mw, store.turbine_mw / span_h_,
                        state.most_mw};
        const double lack_mw = -margin_mw[store.zone];
        if (lack_mw <= 0) continue;
        if (i == first_of_zone_[store.zone]) by_zone_.push_back({.zone = store.zone, .slope = lack_mw});
        by_zone_.back().most_mw = std::min(by_zone_.back().most_mw + by_store_[i].most_mw, lack_mw);
    }
    const auto draw_down = [&](std::size_t i) {
        Offer& offer = by_store_[i];
        states_[i].level_mwh = std::max(0.0, states_[i].level_mwh - offer.taken_mw * span_h_);
        offer = {offer.zone, offer.from + offer.taken_mw / offer.slope, offer.slope,
                 offer.most_mw - offer.taken_mw};
    };

    flows.take(by_zone_);
    bool is_covered = !by_zone_.empty() && flows.route();
    for (const Offer& own : by_zone_) {
        margin_mw[own.zone] += own.most_mw;
        stack_.clear();
        for (std::size_t i = first_of_zone_[own.zone]; i < first_of_zone_[own.zone + 1]; ++i)
            stack_.add(by_store_[i]);
        stack_.take(own.taken_mw);
        for (std::size_t i = first_of_zone_[own.zone]; i < first_of_zone_[own.zone + 1]; ++i) draw_down(i);
    }
    if (!is_covered && flows.arcs() > 0) {
        flows.take(by_store_);
        is_covered = flows.route();
        for (std::size_t i = 0; i < stores_.size(); ++i) draw_down(i);
    }
    return is_covered;
}

void StoreDispatch::charge(LinkFlows& flows) {
    // Each store draws all that it can, and offers to do without: first those that could then run longest.
    bool is_any_drawn = false;
    for (std::size_t i = 0; i < stores_.size(); ++i) {
        const Storage& store = stores_[i];
        by_store_[i] = {store.zone};
        if (!states_[i].may_pump || !would_pump(i)) continue;
        const double level_mwh = states_[i].level_mwh;
        const double most_mw =
            std::min(store.pump_mw, (store.energy_mwh - level_mwh) / store.efficiency / span_h_);
        const double slope = store.turbine_mw / store.efficiency / span_h_;
        by_store_[i] = {store.zone, -(level_mwh / store.turbine_mw + most_mw / slope), slope, most_mw};
        flows.add(store.zone, -most_mw);
        is_any_drawn = true;
    }
    if (is_any_drawn && !flows.route()) flows.take(by_store_);
    for (std::size_t i = 0; i < stores_.size() && is_any_drawn; ++i) {
        const Storage& store = stores_[i];
        const Offer& offer = by_store_[i];
        if (offer.most_mw == 0) continue;
        double& level_mwh = states_[i].level_mwh;
        const double gain_mwh = (offer.most_mw - offer.taken_mw) * span_h_ * store.efficiency;
        const bool is_filled = offer.taken_mw == 0 && offer.most_mw < store.pump_mw;
        level_mwh = is_filled ? store.energy_mwh : std::min(level_mwh + gain_mwh, store.energy_mwh);
    }
    settle();
}

}  // namespace meritsweep::adequacy
