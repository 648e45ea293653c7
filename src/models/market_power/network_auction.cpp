#include <algorithm>
#include <array>
#include <utility>

#include "clearing/pooling.hpp"
#include "models/market_power/auction.hpp"
#include "models/market_power/network_cap.hpp"
#include "scenario/node_view.hpp"

namespace meritsweep::market_power {
namespace network {
namespace {

/// The game's market without its units. Stores and links that behave alike are one.
clearing::Market grid_of(const Game& game) {
    ZoneView view = game.view;
    view.units.clear();
    const clearing::Market rows = clearing::market_of(std::move(view), game.price_cap);
    return std::move(clearing::PooledMarket(rows).market());
}

/// Without stores the hours are independent, and are solved in pieces that stay in the processor's cache.
std::size_t hours_of_a_piece(const clearing::Market& grid, const Bidding& bidding) {
    if (!grid.stores.empty()) return grid.hours.size();
    const std::size_t variables =
        bidding.pools.size() + 3 * grid.zones.size() + grid.links.size() + grid.lines.size();
    return std::min(grid.hours.size(), std::clamp<std::size_t>(8192 / variables, 48, 256));
}

std::vector<clearing::Market> pieces_of(clearing::Market grid, std::size_t piece_hours) {
    const std::vector<ZoneHours> zones = std::exchange(grid.zones, {});
    const std::vector<Link> links = std::exchange(grid.links, {});
    std::vector<clearing::Market> pieces;
    for (std::size_t first = 0; first < grid.hours.size(); first += piece_hours) {
        const HourRange hours{first, std::min(grid.hours.size(), first + piece_hours)};
        clearing::Market& piece = pieces.emplace_back(grid);
        piece.hours = {grid.hours.begin + hours.begin, grid.hours.begin + hours.end};
        for (const ZoneHours& zone : zones) {
            piece.zones.push_back({.load_mw = part_of(zone.load_mw, hours)});
            for (const Infeed& infeed : zone.renewables)
                piece.zones.back().renewables.push_back({.mw = part_of(infeed.mw, hours)});
        }
        for (const Link& link : links)
            piece.links.push_back(
                {link.name, link.from, link.to, link.loss, part_of(link.capacity_mw, hours)});
    }
    return pieces;
}

class NetworkAuction : public Auction {
public:
    NetworkAuction(const Game& game, const Industry& industry)
        : game_(game),
          accounts_(industry.firms.size() + 1),
          bidding_(bidding_of(game, industry)),
          units_(game.view.units.size()),
          stakes_(bidding_.stakes.size()) {
        clearing::Market grid = grid_of(game);
        piece_hours_ = hours_of_a_piece(grid, bidding_);
        grids_ = pieces_of(std::move(grid), piece_hours_);
    }

    void pass(std::size_t hour, std::span<const UnitState> changes, double load_shift_mw) override {
        if (hour == 0) {
            outcome_ = {.price = std::vector<Hourly>(game_.view.zones.size()),
                        .accounts = std::vector<Account>(accounts_)};
        }
        const std::size_t t = hour % piece_hours_;
        if (t == 0) begin_piece(hour);
        for (const UnitState& change : changes) units_[change.unit] = change;
        market_.zones.front().load_mw[t] += load_shift_mw;
        for (std::size_t i = 0; i < bidding_.pools.size(); ++i) {
            for (const std::size_t stake : bidding_.pools[i].stakes) {
                Range& range = stakes_[stake][t];
                for (const Holding& holding : bidding_.stakes[stake].holdings) {
                    range.must_run_mw += holding.share * units_[holding.unit].must_run_mw;
                    range.available_mw += holding.share * units_[holding.unit].available_mw;
                }
                market_.blocks[i].must_run_mw[t] += range.must_run_mw;
                market_.blocks[i].available_mw[t] += range.available_mw;
            }
        }
        if (t + 1 == market_.hours.size()) clear_piece();
    }

    const Outcome& outcome() override { return outcome_; }

private:
    struct Range {
        double must_run_mw = 0;
        double available_mw = 0;
    };

    void begin_piece(std::size_t first) {
        market_ = grids_[first / piece_hours_];
        const std::size_t hours = market_.hours.size();
        for (const Pool& pool : bidding_.pools) {
            const Holding& holding = bidding_.stakes[pool.stakes.front()].holdings.front();
            market_.blocks.push_back({.technology = game_.view.units[holding.unit].name,
                                      .zone = pool.place,
                                      .must_run_mw = Hourly(hours),
                                      .available_mw = Hourly(hours),
                                      .cost_per_mwh = part_of(pool.cost_per_mwh, {first, first + hours})});
        }
        for (auto& ranges : stakes_) ranges.assign(hours, {});
    }

    void clear_piece() {
        const Demand demand = demand_of(game_, market_);
        Equilibrium equilibrium = equilibrium_of(market_, demand, bidding_.bidders, game_.iteration_limit);
        serve_before_shedding(market_, demand, equilibrium, game_.iteration_limit);
        for (std::size_t place = 0; place < market_.zones.size(); ++place)
            market_.zones[place].load_mw = demand.at_cap_mw[place];
        book_consumers(demand, equilibrium);
        book_firms(equilibrium.dispatch);
    }

    void book_consumers(const Demand& demand, const Equilibrium& equilibrium) {
        const clearing::Dispatch& dispatch = equilibrium.dispatch;
        for (std::size_t t = 0; t < market_.hours.size(); ++t) {
            double& lost_mw = outcome_.lost_load_mw.emplace_back();
            for (std::size_t place = 0; place < market_.zones.size(); ++place) {
                const double served_mw = demand.at_cap_mw[place][t] - dispatch.lost_load_mw[place][t];
                lost_mw += dispatch.lost_load_mw[place][t];
                outcome_.price[place].push_back(dispatch.price[place][t]);
                outcome_.consumer_cost += dispatch.price[place][t] * served_mw;
                outcome_.welfare += game_.price_cap * served_mw;
            }
            for (std::size_t i = 0; i < demand.responses.size(); ++i) {
                const double bought_mw = equilibrium.response_mw[i][t];
                outcome_.consumer_cost += dispatch.price[demand.responses[i].place][t] * bought_mw;
                outcome_.welfare += demand.responses[i].worth_of(bought_mw, t);
            }
        }
    }

    /// By place, the share of must-run output that is thrown away once all renewables are.
    std::vector<Hourly> wasted_shares(const clearing::Dispatch& dispatch) const {
        std::vector<Hourly> shares;
        for (std::size_t place = 0; place < market_.zones.size(); ++place) {
            const clearing::Inflexible own(market_, place);
            Hourly& share = shares.emplace_back(market_.hours.size());
            for (std::size_t t = 0; t < share.size(); ++t) {
                const double wasted_mw = dispatch.curtailed_mw[place][t] - own.renewable_mw[t];
                if (wasted_mw > 0 && own.must_run_mw[t] > 0) share[t] = wasted_mw / own.must_run_mw[t];
            }
        }
        return shares;
    }

    void book_firms(const clearing::Dispatch& dispatch) {
        const std::vector<Hourly> wasted = wasted_shares(dispatch);
        for (std::size_t i = 0; i < bidding_.pools.size(); ++i) {
            const Pool& pool = bidding_.pools[i];
            const clearing::Block& block = market_.blocks[i];
            for (std::size_t t = 0; t < market_.hours.size(); ++t) {
                const auto used = used_shares(pool, t, dispatch.output_mw[i][t] - block.must_run_mw[t]);
                for (const std::size_t stake : pool.stakes) {
                    const auto [least_mw, most_mw] = stakes_[stake][t];
                    const double made_mw = least_mw + used.at(turn_of(stake)) * (most_mw - least_mw);
                    const double sold_mw = made_mw - wasted[pool.place][t] * least_mw;
                    Account& account = outcome_.accounts[bidding_.stakes[stake].firm];
                    account.energy_mwh += sold_mw;
                    account.revenue += dispatch.price[pool.place][t] * sold_mw;
                    account.cost += block.cost_per_mwh[t] * made_mw;
                    outcome_.welfare -= block.cost_per_mwh[t] * made_mw;
                }
            }
        }
    }

    std::size_t turn_of(std::size_t stake) const { return bidding_.stakes[stake].runs_last ? 1 : 0; }

    /// For each turn, the share that its stakes use of what they have above their must-run output.
    std::array<double, 2> used_shares(const Pool& pool, std::size_t t, double above_must_run_mw) const {
        std::array<double, 2> room_mw{};
        for (const std::size_t stake : pool.stakes)
            room_mw.at(turn_of(stake)) += stakes_[stake][t].available_mw - stakes_[stake][t].must_run_mw;
        const auto share = [](double mw, double most_mw) {
            return most_mw > 0 ? std::clamp(mw / most_mw, 0.0, 1.0) : 0;
        };
        return {share(above_must_run_mw, room_mw[0]), share(above_must_run_mw - room_mw[0], room_mw[1])};
    }

    const Game& game_;
    std::size_t accounts_;
    Bidding bidding_;
    std::size_t piece_hours_ = 1;
    std::vector<clearing::Market> grids_;  ///< By piece.

    std::vector<UnitState> units_;
    clearing::Market market_;                 ///< Of the present piece, as is the next.
    std::vector<std::vector<Range>> stakes_;  ///< By stake and hour.
    Outcome outcome_;
};

}  // namespace
}  // namespace network

std::unique_ptr<Auction> network_auction(const Game& game, const Industry& industry) {
    return std::make_unique<network::NetworkAuction>(game, industry);
}

}  // namespace meritsweep::market_power
