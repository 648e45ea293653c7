#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "models/oligopoly/market.hpp"
#include "scenario/ownership.hpp"

namespace meritsweep::oligopoly {

inline constexpr std::array<std::string_view, 3> bidding_names{"bertrand", "cournot", "sfe"};
inline constexpr std::array bidding_prefixes{"bertrand_", "cournot_", "sfe_"};  ///< Of their headlines.

/// A value for each way of bidding, in the order of `bidding_names`.
template <class T>
using ByBidding = std::array<T, bidding_names.size()>;

/// The price when each position of the merit order is marginal.
using PriceCurve = std::vector<double>;

/// What Cournot firms of unequal size offer together. At price p a firm offers the largest, over its units k,
/// of min(its capacity up to k, |D_p| × (p - d_k)), and at least its must-run output.
class UnequalFirms {
public:
    UnequalFirms(const Ladder& ladder, Ownership ownership, double demand_slope);

    /// The lowest price at which the offers add up to the quantity, or to just more than it.
    double price(double quantity_mw, bool just_more) const;

    /// The sum of the firms' squared shares of capacity: 1/n for n equal firms.
    double concentration() const { return concentration_; }

private:
    std::vector<double> prices_;  ///< The corners of the summed offers, which are linear in between.
    std::vector<double> offers_mw_;
    double concentration_ = 0;
};

/// The parameters that turn a merit order into prices.
struct Competition {
    std::int64_t firms;
    double demand_slope;
    double forward_share;
    double pdfcr;
    Ownership ownership;
};

/// The equivalent load at each position: C_j, or C_j-1 if `lower` (Ruibal 2006, eq. 5.22 and appendix A.3).
std::vector<double> equivalent_load_bound(const Ladder& ladder, bool lower);

/// Bertrand, Cournot and supply-function prices at these equivalent loads (Ruibal 2006,
/// eq. 5.24, 5.30, 5.35).
ByBidding<PriceCurve> price_curves(const Ladder& ladder, const Competition& competition,
                                   std::span<const double> equivalent_mw);

/// The prices in consecutive hours: a set of curves for each ladder among them, or else for each hour.
struct HourlyCurves {
    std::vector<ByBidding<PriceCurve>> sets;
    std::span<const std::size_t> set_of_hour;  ///< Empty if each hour has its own.

    bool are_by_ladder() const { return !set_of_hour.empty(); }
    const ByBidding<PriceCurve>& operator[](std::size_t i) const {
        return sets[are_by_ladder() ? set_of_hour[i] : i];
    }
};

}  // namespace meritsweep::oligopoly
