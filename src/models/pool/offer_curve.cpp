#include "models/pool/offer_curve.hpp"

#include <algorithm>

namespace meritsweep::pool {

OfferCurve::OfferCurve(MeritOrder order) : order_(std::move(order)), cumulative_mw_(order_.size() + 1) {
    for (std::size_t i = 0; i < order_.size(); ++i)
        cumulative_mw_[i + 1] = cumulative_mw_[i] + order_.offers[i].unit->capacity_mw;
}

Clearing OfferCurve::clear(double load_mw, double elasticity) const {
    const std::vector<Offer>& all = order_.offers;
    if (load_mw <= tie_tolerance_mw || all.empty()) return {};
    const auto demand_mw = [&](const Offer& offer) { return load_mw - elasticity * offer.cost_per_mwh; };
    const auto place = [&](const Offer& offer) { return static_cast<std::size_t>(&offer - all.data()); };
    // The first unit that buyers do not want at its cost. The cheapest is always selected.
    const auto unwanted = std::partition_point(all.begin() + 1, all.end(), [&](const Offer& offer) {
        return demand_mw(offer) > cumulative_mw_[place(offer)] + tie_tolerance_mw;
    });
    const Offer& last = *(unwanted - 1);
    const std::size_t selected = place(last) + 1;
    const double quantity_mw = std::clamp(demand_mw(last), 0.0, cumulative_mw_[selected]);
    return {selected, quantity_mw, cumulative_mw_[selected] - quantity_mw};
}

}  // namespace meritsweep::pool
