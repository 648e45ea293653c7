#include <algorithm>
#include <cmath>
#include <limits>

#include "models/market_power/auction.hpp"
#include "models/market_power/offer_book.hpp"

namespace meritsweep::market_power {
namespace {

/// Offers rise with the price, in ramps and steps, and demand falls. A few guesses bring the bidders to just
/// below the price that clears; from there they go corner by corner, which makes the price exact.
class NodeAuction final : public Auction {
public:
    NodeAuction(const Game& game, const Industry& industry);

    void pass(std::size_t hour, std::span<const UnitState> changes, double load_shift_mw) override;
    const Outcome& outcome() override;

private:
    using Bidder = OfferBook::Bidder;

    /// What is offered up to a price above must-run output, and the demand that gives way from 0 to there.
    struct Point {
        double price = 0;
        double mw = 0;
    };

    Point point_at(double price) { return {price, book_.move_to(price) + response_ * price}; }
    double lowest_price(double needed_mw, double enough_mw);
    Point just_below(double enough_mw);
    double climb(Point from, double needed_mw, double enough_mw);
    double run_withheld(double lacking_mw, double slack_mw);

    const Game* game_;
    OfferBook book_;
    double response_;        ///< The demand that gives way for each unit of price.
    Hourly free_demand_mw_;  ///< At the price 0.
    Hourly renewable_mw_;
    std::vector<double> corners_;  ///< By bidder: the next price at which its offers bend or jump.
    Outcome outcome_;

    // To guess from.
    Point last_;
    double price_per_mw_ = 0;
};

NodeAuction::NodeAuction(const Game& game, const Industry& industry)
    : game_(&game),
      book_(game, industry),
      response_(game.reference_price ? -game.demand_slope : 0),
      free_demand_mw_(game.view.zones.front().load_mw),
      renewable_mw_(free_demand_mw_.size()),
      corners_(book_.bidders().size()),
      outcome_{.price = {renewable_mw_}, .lost_load_mw = renewable_mw_} {
    for (double& mw : free_demand_mw_) mw += response_ * game.reference_price.value_or(0);
    for (const Infeed& infeed : game.view.zones.front().renewables)
        std::ranges::transform(renewable_mw_, infeed.mw, renewable_mw_.begin(), std::plus());
}

/// Leaves the bidders at a price where less than this is offered, and mostly not much less.
NodeAuction::Point NodeAuction::just_below(double enough_mw) {
    constexpr int most_guesses = 5;
    // A guess costs about as much as climbing past this many levels.
    const double near_mw = 20 * book_.level_mw() + 1e-3;
    const double aim_mw = enough_mw - near_mw / 8;
    std::optional<Point> low;
    std::optional<Point> high;
    Point point = last_;
    double stride = price_per_mw_;
    for (int guess = 1;; ++guess) {
        const double price =
            low && high ? std::lerp(low->price, high->price, (aim_mw - low->mw) / (high->mw - low->mw))
                        : point.price + (aim_mw - point.mw) * stride;
        point = point_at(std::min(price, game_->price_cap));
        (point.mw < enough_mw ? low : high) = point;
        if (point.mw < enough_mw && (enough_mw - point.mw <= near_mw || point.price == game_->price_cap))
            return point;
        if (low && guess >= most_guesses) return point.mw < enough_mw ? point : point_at(low->price);
        if (guess > 1) stride *= 4;
    }
}

/// The lowest price from there on at which enough is offered, or else the cap. Leaves the bidders there.
double NodeAuction::climb(Point from, double needed_mw, double enough_mw) {
    const auto bidders = book_.bidders();
    double price = from.price;
    double mw = from.mw;
    double slope = response_;
    const auto stand = [&](std::size_t i) {
        const bool is_on_ramp = i > 0 && bidders[i].first_offer() <= price;
        corners_[i] = is_on_ramp ? bidders[i].last_offer() : bidders[i].first_offer();
        bidders[i].marginal_mw = is_on_ramp ? 1 : 0;
        slope += bidders[i].marginal_mw * bidders[i].mw_per_price;
    };
    for (std::size_t i = 0; i < bidders.size(); ++i) stand(i);
    for (;;) {
        const auto next = static_cast<std::size_t>(std::ranges::min_element(corners_) - corners_.begin());
        const double corner = std::min(corners_[next], game_->price_cap);
        const double reached_mw = mw + slope * (corner - price);
        if (reached_mw >= enough_mw) {
            price = std::min(price + (needed_mw - mw) / slope, corner);
            break;
        }
        price = corner;
        mw = reached_mw;
        if (price == game_->price_cap) break;
        Bidder& bidder = bidders[next];
        if (next == 0 && mw + bidder.marginal->free_mw >= enough_mw) {
            bidder.marginal_mw = needed_mw - mw;
            break;
        }
        if (next == 0) mw += bidder.marginal->free_mw;
        if (next == 0 || bidder.marginal_mw > 0) book_.step_up(bidder);
        slope -= bidder.marginal_mw * bidder.mw_per_price;
        stand(next);
    }
    for (Bidder& bidder : bidders.subspan(1))
        bidder.marginal_mw = bidder.mw_per_price * std::max(price - bidder.first_offer(), 0.0);
    return price;
}

/// Or else the cap.
double NodeAuction::lowest_price(double needed_mw, double enough_mw) {
    if (book_.bidders().size() == 1 && response_ == 0) {
        // A plain merit order needs no guess.
        Bidder all = book_.bidders().front();
        while (all.below_mw >= enough_mw) book_.step_down(all);
        while (all.below_mw + all.marginal->free_mw < enough_mw && all.marginal->cost < game_->price_cap)
            book_.step_up(all);
        all.marginal_mw = needed_mw - all.below_mw;
        book_.bidders().front() = all;
        return std::min(all.marginal->cost, game_->price_cap);
    }
    const double price = climb(just_below(enough_mw), needed_mw, enough_mw);
    if (const double moved_mw = std::abs(needed_mw - last_.mw); moved_mw > book_.level_mw())
        price_per_mw_ = std::max((price_per_mw_ + std::abs(price - last_.price) / moved_mw) / 2, 1e-6);
    last_ = {price, needed_mw};
    return price;
}

/// Runs what is left in order of cost, and gives what is lacking even then.
double NodeAuction::run_withheld(double lacking_mw, double slack_mw) {
    const auto bidders = book_.bidders();
    const auto cost_of = [](const Bidder& bidder) { return bidder.marginal->cost; };
    while (lacking_mw > slack_mw) {
        const double cost = cost_of(*std::ranges::min_element(bidders, {}, cost_of));
        if (std::isinf(cost)) return lacking_mw;
        double room_mw = 0;
        for (const Bidder& bidder : bidders)
            room_mw += cost_of(bidder) == cost ? bidder.marginal->free_mw - bidder.marginal_mw : 0;
        for (Bidder& bidder : bidders) {
            if (cost_of(bidder) != cost) continue;
            if (room_mw > lacking_mw) {
                bidder.marginal_mw += (bidder.marginal->free_mw - bidder.marginal_mw) * lacking_mw / room_mw;
            } else {
                book_.step_up(bidder);
                bidder.marginal_mw = 0;
            }
        }
        lacking_mw -= room_mw;
    }
    return 0;
}

void NodeAuction::pass(std::size_t hour, std::span<const UnitState> changes, double load_shift_mw) {
    book_.begin_hour(hour, changes);
    if (hour == 0) {
        last_ = {};
        price_per_mw_ = 1e-3;
        outcome_.consumer_cost = outcome_.welfare = 0;
    }
    const double demand_mw = free_demand_mw_[hour] + load_shift_mw;
    const double needed_mw = demand_mw - renewable_mw_[hour] - book_.must_run_mw();
    // Offers are flat between ramps, where a rounding error in the quantity would move the price a long way.
    const double slack_mw = tie_tolerance_mw + 1e-11 * std::abs(demand_mw);
    double price = 0;
    double lost_mw = 0;
    if (needed_mw <= slack_mw) {
        const double must_run_mw = std::max(book_.must_run_mw(), tie_tolerance_mw);
        book_.sell_must_run(
            std::clamp((demand_mw - std::min(renewable_mw_[hour], 0.0)) / must_run_mw, 0.0, 1.0));
    } else {
        price = lowest_price(needed_mw, needed_mw - slack_mw);
        // A unit whose cost is just the cap takes its turn among those that were withheld.
        if (price == game_->price_cap)
            lost_mw = run_withheld(needed_mw - point_at(std::nextafter(price, -1.0)).mw, slack_mw);
        book_.sell_at(price);
    }
    outcome_.price.front()[hour] = price;
    outcome_.lost_load_mw[hour] = lost_mw;
    outcome_.consumer_cost += price * (demand_mw - response_ * price - lost_mw);
    // The area under the demand curve, less that at the price 0.
    outcome_.welfare -= response_ * price * price / 2 + game_->price_cap * lost_mw;
}

const Outcome& NodeAuction::outcome() {
    outcome_.accounts = book_.close();
    for (const Account& account : outcome_.accounts) outcome_.welfare -= account.cost;
    return outcome_;
}

}  // namespace

std::unique_ptr<Auction> node_auction(const Game& game, const Industry& industry) {
    return std::make_unique<NodeAuction>(game, industry);
}

}  // namespace meritsweep::market_power
