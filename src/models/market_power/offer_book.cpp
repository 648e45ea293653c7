#include "models/market_power/offer_book.hpp"

#include <cmath>
#include <utility>

namespace meritsweep::market_power {
namespace {

/// A smaller markup would be lost in the rounding of the price, and the firm's output with it.
constexpr double least_markup = 1e-7;

/// More than any unit could sell. A size that stands for "no limit" would cost the running sums their digits.
double ample_mw(const Game& game, const Industry& industry) {
    const auto [least, most] = std::ranges::minmax(game.view.zones.front().net_demand_mw());
    double mw = std::abs(least) + std::abs(most);
    for (const Firm& firm : industry.firms) mw += firm.forward_mw;
    if (game.reference_price) mw -= game.demand_slope * (std::abs(*game.reference_price) + game.price_cap);
    return std::max(1e6, 10 * mw);
}

}  // namespace

OfferBook::OfferBook(const Game& game, const Industry& industry)
    : industry_(&industry),
      ample_mw_(ample_mw(game, industry)),
      first_holdings_(industry.first_holdings()),
      forward_mw_(1),
      bidders_(1) {
    std::vector<std::uint32_t> bidder_of_firm(industry.firms.size() + 1);
    for (std::size_t i = 0; i < industry.firms.size(); ++i) {
        const Firm& firm = industry.firms[i];
        const double markup_per_mw = industry.markup_per_mw(firm, game.demand_slope);
        if (!firm.is_strategic || markup_per_mw * std::max(firm.installed_mw, firm.forward_mw) < least_markup)
            continue;
        bidder_of_firm[i] = static_cast<std::uint32_t>(bidders_.size());
        bidders_.push_back({markup_per_mw, 1 / markup_per_mw});
        forward_mw_.push_back(firm.forward_mw);
    }
    std::vector<std::uint32_t> bidder_of_holding;
    for (const auto& [unit, firm, share] : industry.holdings) {
        bidder_of_holding.push_back(bidder_of_firm[firm]);
        positions_.push_back(
            {.share = share, .bidder = bidder_of_firm[firm], .account = static_cast<std::uint32_t>(firm)});
    }
    schedule_.emplace(game.view.units, game.view.hours, industry, std::move(bidder_of_holding),
                      bidders_.size());
}

inline void OfferBook::settle(const Position& position, const Level& level, double added_mw) {
    Bidder& bidder = bidders_[position.bidder];
    // Which it is, is a toss-up, so it is a factor and no branch.
    const auto is_full = static_cast<double>(&level < bidder.marginal);
    bidder.below_mw += is_full * added_mw;
    const double energy_mwh = added_mw * (level.yield.hours + is_full * in_full_.hours);
    Account& account = accounts_[position.account];
    account.energy_mwh -= energy_mwh;
    account.revenue -= added_mw * (level.yield.revenue + is_full * in_full_.revenue);
    account.cost -= energy_mwh * level.cost;
}

void OfferBook::settle_must_run(const Position& position, const Level& level, double added_mw) {
    bidders_[position.bidder].unhedged_mw += added_mw;
    must_run_mw_ += added_mw;
    Account& account = accounts_[position.account];
    account.energy_mwh -= added_mw * must_run_hours_;
    account.revenue -= added_mw * in_full_.revenue;
    account.cost -= added_mw * hours_ * level.cost;
}

void OfferBook::close_period() {
    for (std::size_t i = 0; i < positions_.size(); ++i) {
        const Position& position = positions_[i];
        settle(position, levels_[level_of_[i]], -position.free_mw);
        if (position.must_run_mw != 0)
            settle_must_run(position, levels_[level_of_[i]], -position.must_run_mw);
    }
}

void OfferBook::open_period(std::size_t hour) {
    const CostLevels& costs = schedule_->in(hour);
    level_of_ = costs.level_of;
    levels_.resize(costs.costs.size());
    std::ranges::transform(costs.costs, levels_.begin(), [](double cost) { return Level{cost}; });
    in_full_ = {};
    must_run_mw_ = must_run_hours_ = hours_ = 0;
    for (std::size_t i = 0; i < bidders_.size(); ++i) {
        bidders_[i].unhedged_mw = -forward_mw_[i];
        bidders_[i].below_mw = 0;
        bidders_[i].marginal = &levels_[costs.cheapest[i]];
    }
    double free_mw = 0;
    for (std::size_t i = 0; i < positions_.size(); ++i) {
        const Position& position = positions_[i];
        levels_[level_of_[i]].free_mw += position.free_mw;
        free_mw += position.free_mw;
        if (position.must_run_mw != 0) settle_must_run(position, levels_[level_of_[i]], position.must_run_mw);
    }
    level_mw_ = free_mw / static_cast<double>(levels_.size());
}

void OfferBook::begin_hour(std::size_t hour, std::span<const UnitState> changes) {
    const bool is_new_period = schedule_->changes_in(hour);
    if (hour == 0) {
        accounts_.assign(industry_->firms.size() + 1, {});
    } else if (is_new_period) {
        close_period();
    }
    for (const auto& [available_mw, must_run_mw, unit] : changes) {
        const double free_mw = std::min(available_mw - must_run_mw, ample_mw_);
        for (std::size_t i = first_holdings_[unit]; i < first_holdings_[unit + 1]; ++i) {
            Position& position = positions_[i];
            const double added_mw = position.share * free_mw - position.free_mw;
            const double added_must_run_mw = position.share * must_run_mw - position.must_run_mw;
            position.free_mw = position.share * free_mw;
            position.must_run_mw = position.share * must_run_mw;
            if (is_new_period) continue;
            Level& level = levels_[level_of_[i]];
            level.free_mw += added_mw;
            settle(position, level, added_mw);
            if (added_must_run_mw != 0) settle_must_run(position, level, added_must_run_mw);
        }
    }
    if (is_new_period) open_period(hour);
}

double OfferBook::move_to(double price) {
    double sum_mw = 0;
    for (Bidder& place : bidders_) {
        Bidder bidder = place;
        while (bidder.last_offer() <= price) step_up(bidder);
        while (bidder.marginal[-1].cost + bidder.markup() > price) {
            Level& level = *--bidder.marginal;
            // Below the cheapest level there is nothing, not even a rounding error.
            bidder.below_mw = std::isinf(bidder.marginal[-1].cost) ? 0 : bidder.below_mw - level.free_mw;
            level.yield = {level.yield.hours + in_full_.hours, level.yield.revenue + in_full_.revenue};
        }
        bidder.marginal_mw = bidder.mw_per_price * std::max(price - bidder.first_offer(), 0.0);
        sum_mw += bidder.below_mw + bidder.marginal_mw;
        place = bidder;
    }
    return sum_mw;
}

void OfferBook::sell_at(double price) {
    for (Bidder& bidder : bidders_) {
        Level& level = *bidder.marginal;
        const double share = std::min(bidder.marginal_mw / std::max(level.free_mw, tie_tolerance_mw), 1.0);
        level.yield = {level.yield.hours + share, level.yield.revenue + share * price};
    }
    in_full_ = {in_full_.hours + 1, in_full_.revenue + price};
    sell_must_run(1);
}

void OfferBook::sell_must_run(double share) {
    must_run_hours_ += share;
    ++hours_;
}

const std::vector<Account>& OfferBook::close() {
    close_period();
    return accounts_;
}

}  // namespace meritsweep::market_power
