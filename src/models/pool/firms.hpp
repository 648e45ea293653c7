#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "models/pool/offer_curve.hpp"
#include "scenario/ownership.hpp"

namespace meritsweep::pool {

/// A firm's part in the mean cost of equation 5, averaged over the periods.
struct CostShare {
    double weight = 0;  ///< S_n + S̄/NU.
    double cost = 0;    ///< That weight times MC_n.
};

/// Who owns the flexible units, and the equations of Haroonabadi and Haghifam that depend on it.
/// `symmetric` ownership is held as one firm, since equal firms have its mean cost.
class Firms {
public:
    /// `offers` must outlive the object. A unit with no owner or technology is a firm of its own.
    Firms(const OfferCurve& offers, Ownership ownership);

    /// Under the ownership that it was made with.
    std::vector<std::string> names(Ownership ownership) const;

    /// S_n: of the whole fleet's capacity.
    const std::vector<double>& capacity_shares() const { return capacity_shares_; }

    /// Equation 3, over the whole fleet.
    double hhi() const { return hhi_; }

    /// C̄ of equation 5, over the cheapest `selected` units.
    double mean_cost(std::size_t selected) const { return mean_cost_[selected]; }

    /// Each firm's share, given how often each number of units is selected, and the markup on a mean cost
    /// that is not below 0. One more, at the end, is
    /// that of the inflexible units, which set the price when no flexible one is selected.
    std::vector<CostShare> cost_shares(const std::vector<double>& selection_frequency,
                                       double price_over_cost) const;

private:
    void set_mean_costs();
    template <class Visit>
    void for_each_selection(const Visit& visit) const;

    const OfferCurve* offers_;
    std::vector<std::size_t> firm_of_flexible_;
    std::vector<double> capacity_shares_;
    double hhi_ = 0;
    std::vector<double> mean_cost_{0.0};
};

}  // namespace meritsweep::pool
