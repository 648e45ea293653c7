#pragma once

#include <span>
#include <vector>

#include "models/market_power/auction.hpp"

namespace meritsweep::market_power {

/// The Herfindahl-Hirschman index, from 0 to 10,000. `amounts` are by firm, and then that of the units with
/// no owner, which count only towards the total.
double concentration(const Industry& industry, std::span<const double> amounts);
double capacity_concentration(const Industry& industry, const std::vector<Unit>& units);

/// How far the market can do without a firm, over a history's hours.
struct Dependence {
    double pivotal_h = 0;
    /// The mean of what the others and the renewables have available, over the load. NaN if there never is
    /// load.
    double residual_supply = 0;
};

/// The market monitors' screens, for the market as a whole: they know no bids, contracts or network.
class Screens {
public:
    /// The industry must outlive the object.
    Screens(const Game& game, const Industry& industry);

    /// As `Auction::pass`.
    void pass(std::size_t hour, std::span<const UnitState> changes, double load_shift_mw);

    /// By firm, and then for whichever has the most in each hour.
    std::vector<Dependence> dependences() const;

private:
    const Industry* industry_;
    std::vector<std::uint32_t> first_holdings_;
    std::vector<double> per_copy_;  ///< By holding: the share of the unit that each of the firm's copies has.
    Hourly load_mw_;
    Hourly renewable_mw_;

    std::vector<double> units_mw_;
    std::vector<double> firms_mw_;  ///< Of one copy; and then of the units with no owner.
    double total_mw_ = 0;

    // Sums over the hours with load. The last element is for the firm that has the most.
    double hours_ = 0;
    double supply_ratios_ = 0;
    std::vector<double> own_ratios_;
    std::vector<double> pivotal_h_;
};

}  // namespace meritsweep::market_power
