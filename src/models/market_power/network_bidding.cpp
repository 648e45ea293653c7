#include "models/market_power/network_bidding.hpp"

#include <map>
#include <optional>
#include <tuple>
#include <utility>

namespace meritsweep::market_power::network {
namespace {

/// A firm, and the zone in which it reckons its output; 0 for the whole market.
using BidderKey = std::pair<std::size_t, std::size_t>;

std::size_t perceived_zone(const Game& game, std::size_t place) {
    return game.perceived == PerceivedMarket::zone ? game.view.zones[place].zone : 0;
}

std::optional<BidderKey> bidder_of(const Game& game, const Industry& industry, const Holding& holding) {
    if (!industry.is_strategic(holding)) return {};
    return BidderKey{holding.firm, perceived_zone(game, game.view.units[holding.unit].zone)};
}

}  // namespace

Bidding bidding_of(const Game& game, const Industry& industry) {
    using PoolKey = std::tuple<std::size_t, std::optional<BidderKey>, Hourly>;
    std::map<PoolKey, std::map<std::pair<std::size_t, bool>, std::vector<Holding>>> pools;
    std::map<BidderKey, double> installed_mw;
    std::map<std::size_t, double> installed_mw_of_firm;
    const HourRange hours = game.view.hours;
    for (const Holding& holding : industry.holdings) {
        const Unit& unit = game.view.units[holding.unit];
        const double own_mw = holding.share * unit.capacity_mw;
        if (own_mw == 0) continue;
        Hourly costs;
        for (std::size_t hour = hours.begin; hour < hours.end; ++hour) costs.push_back(unit.cost_at(hour));
        const auto bidder = bidder_of(game, industry, holding);
        pools[{unit.zone, bidder, std::move(costs)}][{holding.firm, unit.runs_last}].push_back(holding);
        if (!bidder) continue;
        installed_mw[*bidder] += own_mw;
        installed_mw_of_firm[holding.firm] += own_mw;
    }

    std::map<std::size_t, double> slopes;
    for (std::size_t place = 0; place < game.view.zones.size(); ++place)
        slopes[perceived_zone(game, place)] += game.demand_slopes[place];
    if (game.perceived == PerceivedMarket::whole) slopes[0] = game.demand_slope;

    Bidding bidding;
    std::map<BidderKey, std::size_t> numbers;
    for (const auto& [key, mw] : installed_mw) {
        const Firm& firm = industry.firms[key.first];
        numbers[key] = bidding.bidders.size();
        bidding.bidders.push_back({.markup_per_mw = industry.markup_per_mw(firm, slopes[key.second]),
                                   .forward_mw = firm.forward_mw * (mw / installed_mw_of_firm[key.first])});
    }
    while (!pools.empty()) {
        auto next = pools.extract(pools.begin());
        auto& [place, bidder, costs] = next.key();
        if (bidder) bidding.bidders[numbers[*bidder]].pools.push_back(bidding.pools.size());
        Pool& pool = bidding.pools.emplace_back(Pool{.place = place, .cost_per_mwh = std::move(costs)});
        for (auto& [key, holdings] : next.mapped()) {
            pool.stakes.push_back(bidding.stakes.size());
            bidding.stakes.push_back({key.first, key.second, std::move(holdings)});
        }
    }
    return bidding;
}

}  // namespace meritsweep::market_power::network
