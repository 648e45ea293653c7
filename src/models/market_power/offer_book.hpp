#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "models/market_power/auction.hpp"
#include "models/market_power/cost_levels.hpp"

namespace meritsweep::market_power {

/// All offers at one node, and who has sold what so far. A bidder is a strategic firm or, first, all who bid
/// their cost. Each stands at its marginal level: the cheaper ones run in full, and the dearer ones make only
/// their must-run output. So an outage, or a step to the next level, takes a few sums, whatever the fleet's
/// size.
///
/// Nor do the accounts visit each unit in each hour. A level knows what one MW of it has made and earned so
/// far. A unit is debited with that when it adds a MW, and credited when it takes one away.
class OfferBook {
public:
    /// For one MW.
    struct Yield {
        double hours = 0;
        double revenue = 0;
    };

    struct Level {
        double cost = 0;
        double free_mw = 0;  ///< Available above must-run output.
        Yield yield;         ///< While it runs in full, less the book's own.
    };

    struct Bidder {
        double markup_per_mw = 0;
        double mw_per_price = 0;  ///< Its inverse; 0 for those who bid their cost.
        double unhedged_mw = 0;   ///< Must-run output less what is sold forward.
        double below_mw = 0;      ///< Free, in the levels that run in full.
        double marginal_mw = 0;   ///< What its marginal level makes.
        Level* marginal = nullptr;

        /// What it adds to the cost of its marginal level's first MW.
        double markup() const { return markup_per_mw * (below_mw + unhedged_mw); }
        double first_offer() const { return marginal->cost + markup(); }
        double last_offer() const {
            return marginal->cost + markup_per_mw * ((below_mw + marginal->free_mw) + unhedged_mw);
        }
    };

    OfferBook(const Game& game, const Industry& industry);

    /// As `Auction::pass`.
    void begin_hour(std::size_t hour, std::span<const UnitState> changes);

    std::span<Bidder> bidders() { return bidders_; }
    double must_run_mw() const { return must_run_mw_; }
    /// How much a level typically holds.
    double level_mw() const { return level_mw_; }

    void step_up(Bidder& bidder) const {
        Level& level = *bidder.marginal++;
        bidder.below_mw += level.free_mw;
        level.yield = {level.yield.hours - in_full_.hours, level.yield.revenue - in_full_.revenue};
    }

    void step_down(Bidder& bidder) const {
        Level& level = *--bidder.marginal;
        // Below the cheapest level there is nothing, not even a rounding error.
        bidder.below_mw = std::isinf(bidder.marginal[-1].cost) ? 0 : bidder.below_mw - level.free_mw;
        level.yield = {level.yield.hours + in_full_.hours, level.yield.revenue + in_full_.revenue};
    }

    /// Puts every bidder where it sells all that it offers up to this price, and gives the sum, without
    /// must-run output.
    double move_to(double price);

    /// Books an hour in which the bidders sell what they stand at.
    void sell_at(double price);
    /// Books an hour at the price 0, in which only this share of the must-run output is taken.
    void sell_must_run(double share);

    /// After the last hour.
    const std::vector<Account>& close();

private:
    /// A firm's holdings whose costs are the same in every hour.
    struct Lot {
        double free_mw = 0;
        double must_run_mw = 0;
        Account account;
        Level* level = nullptr;
        Bidder* bidder = nullptr;
        std::size_t firm = 0;
    };

    /// Of a holding.
    struct Position {
        double share = 0;
        double free_mw = 0;
        double must_run_mw = 0;
        std::size_t lot = 0;
    };

    void form_lots(const Game& game, const Industry& industry,
                   const std::vector<std::uint32_t>& bidder_of_firm);
    void open_period(std::size_t hour);
    void close_period();
    /// Gives 1 if the lot's level runs in full, or else 0.
    double debit(Lot& lot, double added_mw) const;
    void debit_must_run(Lot& lot, double added_mw) const;

    double ample_mw_;
    std::vector<std::uint32_t> first_holdings_;
    std::vector<double> forward_mw_;  ///< By bidder.
    std::vector<Bidder> bidders_;
    std::vector<Position> positions_;
    std::vector<Lot> lots_;
    std::optional<CostSchedule> schedule_;
    std::vector<Account> accounts_;

    // Of the hours since costs last changed.

    std::vector<Level> levels_;
    double level_mw_ = 0;
    double must_run_mw_ = 0;
    Yield in_full_;  ///< Of a level that has always run in full.
    double must_run_hours_ = 0;
    double hours_ = 0;
};

}  // namespace meritsweep::market_power
