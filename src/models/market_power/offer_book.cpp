#include "models/market_power/offer_book.hpp"

#include <array>
#include <cmath>
#include <map>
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
    : ample_mw_(ample_mw(game, industry)),
      first_holdings_(industry.first_holdings()),
      forward_mw_(1),
      bidders_(1),
      accounts_(industry.firms.size() + 1) {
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
    form_lots(game, industry, bidder_of_firm);
}

void OfferBook::form_lots(const Game& game, const Industry& industry,
                          const std::vector<std::uint32_t>& bidder_of_firm) {
    std::map<std::pair<std::size_t, Unit::CostTerms>, std::size_t> numbers;
    std::vector<Unit> examples;
    std::vector<std::uint32_t> bidder_of_lot;
    for (const auto& [unit, firm, share] : industry.holdings) {
        const auto [number, is_new] =
            numbers.try_emplace({firm, game.view.units[unit].cost_terms()}, lots_.size());
        positions_.push_back({.share = share, .lot = number->second});
        if (!is_new) continue;
        lots_.push_back({.bidder = &bidders_[bidder_of_firm[firm]], .firm = firm});
        examples.push_back(game.view.units[unit]);
        bidder_of_lot.push_back(bidder_of_firm[firm]);
    }
    schedule_.emplace(std::move(examples), std::move(bidder_of_lot), bidders_.size(), game.view.hours);
}

inline double OfferBook::debit(Lot& lot, double added_mw) const {
    // Which it is, is a toss-up, so it is a factor and no branch.
    static constexpr std::array<double, 2> factors{0, 1};
    const double is_full = factors[lot.level < lot.bidder->marginal ? 1 : 0];
    const auto [cost, free_mw, yield] = *lot.level;
    const double energy_mwh = added_mw * (yield.hours + is_full * in_full_.hours);
    lot.account = {lot.account.energy_mwh - energy_mwh,
                   lot.account.revenue - added_mw * (yield.revenue + is_full * in_full_.revenue),
                   lot.account.cost - energy_mwh * cost};
    return is_full;
}

void OfferBook::debit_must_run(Lot& lot, double added_mw) const {
    lot.account.energy_mwh -= added_mw * must_run_hours_;
    lot.account.revenue -= added_mw * in_full_.revenue;
    lot.account.cost -= added_mw * hours_ * lot.level->cost;
}

void OfferBook::close_period() {
    for (Lot& lot : lots_) {
        debit(lot, -lot.free_mw);
        if (lot.must_run_mw != 0) debit_must_run(lot, -lot.must_run_mw);
    }
}

void OfferBook::open_period(std::size_t hour) {
    const CostLevels& costs = schedule_->in(hour);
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
    for (std::size_t i = 0; i < lots_.size(); ++i) {
        Lot& lot = lots_[i];
        lot.level = &levels_[costs.level_of[i]];
        lot.level->free_mw += lot.free_mw;
        free_mw += lot.free_mw;
        if (lot.must_run_mw == 0) continue;
        lot.bidder->unhedged_mw += lot.must_run_mw;
        must_run_mw_ += lot.must_run_mw;
    }
    level_mw_ = free_mw / static_cast<double>(levels_.size());
}

void OfferBook::begin_hour(std::size_t hour, std::span<const UnitState> changes) {
    const bool is_new_period = schedule_->changes_in(hour);
    if (hour == 0) {
        for (Lot& lot : lots_) lot = {.bidder = lot.bidder, .firm = lot.firm};
        for (Position& position : positions_) position.free_mw = position.must_run_mw = 0;
    } else if (is_new_period) {
        close_period();
    }
    for (const auto [available_mw, must_run_mw, unit] : changes) {
        const double free_mw = std::min(available_mw - must_run_mw, ample_mw_);
        for (std::size_t i = first_holdings_[unit]; i < first_holdings_[unit + 1]; ++i) {
            Position& position = positions_[i];
            Lot& lot = lots_[position.lot];
            const double added_mw =
                position.share * free_mw - std::exchange(position.free_mw, position.share * free_mw);
            lot.free_mw += added_mw;
            if (!is_new_period) {
                lot.bidder->below_mw += debit(lot, added_mw) * added_mw;
                lot.level->free_mw += added_mw;
            }
            if (position.must_run_mw == position.share * must_run_mw) continue;
            const double forced_mw = position.share * must_run_mw -
                                     std::exchange(position.must_run_mw, position.share * must_run_mw);
            lot.must_run_mw += forced_mw;
            if (is_new_period) continue;
            debit_must_run(lot, forced_mw);
            lot.bidder->unhedged_mw += forced_mw;
            must_run_mw_ += forced_mw;
        }
    }
    if (is_new_period) open_period(hour);
}

double OfferBook::move_to(double price) {
    double sum_mw = 0;
    for (Bidder& place : bidders_) {
        Bidder bidder = place;
        while (bidder.last_offer() <= price) step_up(bidder);
        while (bidder.marginal[-1].cost + bidder.markup() > price) step_down(bidder);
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
    std::ranges::fill(accounts_, Account());
    for (const Lot& lot : lots_) {
        Account& sum = accounts_[lot.firm];
        sum = {sum.energy_mwh + lot.account.energy_mwh, sum.revenue + lot.account.revenue,
               sum.cost + lot.account.cost};
    }
    return accounts_;
}

}  // namespace meritsweep::market_power
