#include "models/adequacy/offers.hpp"

#include <algorithm>

namespace meritsweep::adequacy {

double OfferStack::mark_for(double wanted_mw) {
    corners_.clear();
    for (const Offer* offer : offers_) {
        corners_.emplace_back(offer->from, offer->slope);
        corners_.emplace_back(offer->from + offer->most_mw / offer->slope, -offer->slope);
    }
    std::ranges::sort(corners_);
    double mark = corners_.front().first;
    double slope = 0;
    for (const auto& [corner, change] : corners_) {
        if (slope > 0 && slope * (corner - mark) >= wanted_mw) return mark + wanted_mw / slope;
        wanted_mw -= slope * (corner - mark);
        mark = corner;
        slope += change;
    }
    return mark;
}

void OfferStack::take(double wanted_mw) {
    double most_mw = 0;
    for (const Offer* offer : offers_) most_mw += offer->most_mw;
    if (offers_.size() == 1 || wanted_mw <= 0 || wanted_mw >= most_mw) {
        for (Offer* offer : offers_) offer->taken_mw = std::clamp(wanted_mw, 0.0, offer->most_mw);
        return;
    }
    const double mark = mark_for(wanted_mw);
    for (Offer* offer : offers_) {
        offer->taken_mw = std::clamp((mark - offer->from) * offer->slope, 0.0, offer->most_mw);
        wanted_mw -= offer->taken_mw;
    }
    // A steep slope magnifies the mark's rounding, until what is missing could pass for a shortfall. It is
    // made up by the offers at the margin, if there are any.
    for (const bool at_margin_only : {true, false}) {
        for (Offer* offer : offers_) {
            if (at_margin_only && (offer->taken_mw == 0 || offer->taken_mw == offer->most_mw)) continue;
            const double mended_mw = std::clamp(offer->taken_mw + wanted_mw, 0.0, offer->most_mw);
            if (mended_mw == offer->taken_mw + wanted_mw) {
                offer->taken_mw = mended_mw;
                return;
            }
            wanted_mw -= mended_mw - std::exchange(offer->taken_mw, mended_mw);
        }
    }
}

}  // namespace meritsweep::adequacy
