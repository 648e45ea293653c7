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
    /// What one of a firm's copies has of a unit.
    struct Stake {
        double share = 0;
        std::size_t firm = 0;
    };

    /// Of one of a firm's copies.
    struct Sums {
        double available_mw = 0;
        /// The sum of what it had available over the load, less what that would be had it always had as much
        /// as now.
        double ratios = 0;
        double pivotal_h = 0;
    };

    const Industry* industry_;
    std::vector<std::uint32_t> first_holdings_;
    std::vector<Stake> stakes_;
    Hourly load_mw_;
    Hourly renewable_mw_;

    std::vector<double> units_mw_;
    double total_mw_ = 0;
    std::vector<Sums> firms_;  ///< And then the units with no owner.
    Sums largest_;             ///< Of whichever has the most in each hour.

    // Sums over the hours with load.
    double hours_ = 0;
    double per_loads_ = 0;
    double supply_ratios_ = 0;
};

}  // namespace meritsweep::market_power
