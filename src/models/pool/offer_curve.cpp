#include "models/pool/offer_curve.hpp"

#include <algorithm>

#include "scenario/merit_order.hpp"

namespace meritsweep::pool {

OfferCurve::OfferCurve(const std::vector<Unit>& units, std::size_t hour) {
    const MeritOrder order = merit_order(units, hour, 0);
    units_.reserve(order.size());
    for (const Offer& offer : order.offers) {
        units_.emplace_back(*offer.unit).cost_per_mwh = offer.cost_per_mwh;
        cumulative_mw_.push_back(cumulative_mw_.back() + offer.unit->capacity_mw);
    }
}

Clearing OfferCurve::clear(double load_mw, double elasticity) const {
    if (load_mw <= tie_tolerance_mw || units_.empty()) return {};
    const auto demand_mw = [&](const Unit& unit) { return load_mw - elasticity * unit.cost_per_mwh; };
    const auto place = [&](const Unit& unit) { return static_cast<std::size_t>(&unit - units_.data()); };
    // The first unit that buyers do not want at its cost. The cheapest is always selected.
    const auto unwanted = std::partition_point(units_.begin() + 1, units_.end(), [&](const Unit& unit) {
        return demand_mw(unit) > cumulative_mw_[place(unit)] + tie_tolerance_mw;
    });
    const Unit& last = *(unwanted - 1);
    const std::size_t selected = place(last) + 1;
    return {selected, std::clamp(demand_mw(last), 0.0, cumulative_mw_[selected])};
}

}  // namespace meritsweep::pool
