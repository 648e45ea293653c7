#pragma once

#include <cstddef>
#include <span>
#include <utility>
#include <vector>

namespace meritsweep::adequacy {

/// Power in a zone, as a function of a mark that several offers have in common: 0 up to `from`, then rising
/// to `most_mw`. So offers that begin together share in proportion to their slopes.
struct Offer {
    std::size_t zone = 0;
    double from = 0;
    double slope = 1;  ///< Above 0.
    double most_mw = 0;
    double taken_mw = 0;
};

/// Takes power from offers, at the mark where they add up to what is wanted.
class OfferStack {
public:
    void clear() { offers_.clear(); }
    bool empty() const { return offers_.empty(); }
    /// The offer must stay where it is until `take`.
    void add(Offer& offer) { offers_.push_back(&offer); }
    std::span<Offer* const> offers() const { return offers_; }

    /// Sets each offer's `taken_mw`; to all that it has, if together they have too little.
    void take(double wanted_mw);

private:
    double mark_for(double wanted_mw);

    std::vector<Offer*> offers_;
    std::vector<std::pair<double, double>> corners_;
};

}  // namespace meritsweep::adequacy
