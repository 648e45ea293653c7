#include "models/oligopoly/bidding.hpp"

#include <algorithm>
#include <utility>

namespace meritsweep::oligopoly {
namespace {

/// Several times as fast as std::pow, which would be most of the cost of a point in a sweep over `firms`.
double whole_power(double base, std::int64_t exponent) {
    double result = exponent % 2 == 1 ? base : 1;
    for (exponent /= 2; exponent > 0; exponent /= 2) {
        base *= base;
        if (exponent % 2 == 1) result *= base;
    }
    return result;
}

PriceCurve cournot_prices(const Ladder& ladder, const Competition& competition,
                          std::span<const double> equivalent_mw) {
    if (competition.forward_share == 1) return ladder.costs;
    // A firm gains from a higher price only on what it has not sold, just as if demand were more elastic.
    const double slope = competition.demand_slope / (1 - competition.forward_share);
    std::optional<UnequalFirms> unequal;
    if (competition.ownership != Ownership::symmetric && ladder.cumulative_mw[ladder.units.size()] > 0)
        unequal.emplace(ladder, competition.ownership, slope);
    const double concentration =
        unequal ? unequal->concentration() : 1 / static_cast<double>(competition.firms);
    const double markup_per_mw = concentration / -slope;
    PriceCurve prices = ladder.costs;
    for (std::size_t j = 1; j < prices.size(); ++j) prices[j] += markup_per_mw * equivalent_mw[j];
    if (!unequal) return prices;
    for (std::size_t j = 1; j < ladder.backstop(); ++j) {
        // Unit j is marginal only above C_j-1, so that bound is approached from above.
        prices[j] = unequal->price(equivalent_mw[j], equivalent_mw[j] <= ladder.cumulative_mw[j - 1]);
    }
    return prices;
}

/// M: the first unit whose cumulative capacity reaches the anticipated peak.
std::size_t peak_unit(const Ladder& ladder, double pdfcr) {
    const auto fleet = std::span(ladder.cumulative_mw).first(ladder.backstop());
    return static_cast<std::size_t>(std::ranges::lower_bound(fleet, pdfcr * fleet.back() * (1 - 1e-12)) -
                                    fleet.begin());
}

PriceCurve supply_function_prices(const Ladder& ladder, const Competition& competition,
                                  std::span<const double> equivalent_mw) {
    const auto& capacity = ladder.cumulative_mw;
    const std::int64_t rivals = competition.firms - 1;
    PriceCurve prices = ladder.costs;
    // The sum of eq. 5.35 at a load of C_j follows from the one at C_j+1.
    double markup = 0;
    for (std::size_t j = peak_unit(ladder, competition.pdfcr); j-- > 1;) {
        markup = markup * whole_power(capacity[j + 1] > 0 ? capacity[j] / capacity[j + 1] : 1, rivals) +
                 (ladder.costs[j + 1] - ladder.costs[j]);
        const bool at_capacity = equivalent_mw[j] == capacity[j];
        prices[j] += at_capacity ? markup : markup * whole_power(equivalent_mw[j] / capacity[j], rivals);
    }
    return prices;
}

}  // namespace

UnequalFirms::UnequalFirms(const Ladder& ladder, Ownership ownership, double demand_slope) {
    // Each unit adds a ramp of slope |D_p| to the offers. It starts where its firm's cheaper units are all
    // offered, above its must-run output.
    const std::vector<std::size_t> firms = firm_of_each(ladder.units, ownership);
    std::vector<double> owned_mw(firms.size());
    std::vector<std::pair<double, int>> corners;
    for (std::size_t i = 0; i < firms.size(); ++i) owned_mw[firms[i]] += ladder.must_run_mw(i);
    for (std::size_t i = 0; i < firms.size(); ++i) {
        const double free_mw = ladder.capacity_mw(i) - ladder.must_run_mw(i);
        if (free_mw == 0) continue;
        corners.emplace_back(ladder.costs[i + 1] - owned_mw[firms[i]] / demand_slope, 1);
        owned_mw[firms[i]] += free_mw;
        corners.emplace_back(ladder.costs[i + 1] - owned_mw[firms[i]] / demand_slope, -1);
    }
    if (corners.empty()) corners.emplace_back(0, 0);
    std::ranges::sort(corners);
    int ramps = 0;
    for (const auto& [price, change] : corners) {
        offers_mw_.push_back(prices_.empty()
                                 ? ladder.cumulative_mw.front()
                                 : offers_mw_.back() - ramps * demand_slope * (price - prices_.back()));
        prices_.push_back(price);
        ramps += change;
    }
    const double fleet_mw = ladder.cumulative_mw[ladder.units.size()];
    for (const double mw : owned_mw) concentration_ += (mw / fleet_mw) * (mw / fleet_mw);
}

double UnequalFirms::price(double quantity_mw, bool just_more) const {
    // Offers are flat between ramps, where a rounding error in the quantity would move the price a long way.
    const double slack_mw = tie_tolerance_mw + 1e-10 * quantity_mw;
    const auto reached =
        std::ranges::lower_bound(offers_mw_, quantity_mw + (just_more ? slack_mw : -slack_mw));
    if (reached == offers_mw_.begin()) return prices_.front();
    if (reached == offers_mw_.end()) return prices_.back();
    const auto i = static_cast<std::size_t>(reached - offers_mw_.begin());
    const double share = (quantity_mw - offers_mw_[i - 1]) / (offers_mw_[i] - offers_mw_[i - 1]);
    return prices_[i - 1] + std::clamp(share, 0.0, 1.0) * (prices_[i] - prices_[i - 1]);
}

std::vector<double> equivalent_load_bound(const Ladder& ladder, bool lower) {
    std::vector<double> bound = ladder.cumulative_mw;
    if (lower) std::shift_right(bound.begin(), bound.end(), 1);
    return bound;
}

ByBidding<PriceCurve> price_curves(const Ladder& ladder, const Competition& competition,
                                   std::span<const double> equivalent_mw) {
    return {ladder.costs, cournot_prices(ladder, competition, equivalent_mw),
            supply_function_prices(ladder, competition, equivalent_mw)};
}

}  // namespace meritsweep::oligopoly
