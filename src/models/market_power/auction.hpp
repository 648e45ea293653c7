#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "models/market_power/firms.hpp"
#include "models/market_power/game.hpp"

namespace meritsweep::market_power {

/// What a unit has from now on.
struct UnitState {
    double available_mw = 0;
    double must_run_mw = 0;  ///< At most what is available.
    std::uint32_t unit = 0;
};

/// A firm's totals over the hours. Must-run output that is thrown away has a cost, but is no energy.
struct Account {
    double energy_mwh = 0;
    double revenue = 0;  ///< At the price of each unit's place.
    double cost = 0;
};

/// The equilibria of one history. Hours count from the first one studied.
struct Outcome {
    std::vector<Hourly> price;      ///< By place.
    Hourly lost_load_mw;            ///< Of all places. Exactly 0 where none is lost.
    std::vector<Account> accounts;  ///< By firm, and then that of the units with no owner.
    double consumer_cost = 0;       ///< Of the demand that is served.
    /// What that demand is worth, with no MWh above the price cap, less the units' costs. Only differences
    /// within a game have a meaning.
    double welfare = 0;
};

/// Finds the equilibria of one history of outages after another. It is told each history hour by hour.
class Auction {
public:
    virtual ~Auction() = default;

    /// Hour 0 begins a history, and its `changes` name every unit. Later ones name those that may have
    /// changed, and of two for one unit the last holds. Only a game of one place has a `load_shift_mw`.
    virtual void pass(std::size_t hour, std::span<const UnitState> changes, double load_shift_mw) = 0;

    /// After the last hour. It does not depend on earlier histories, and is valid until the next `pass`.
    virtual const Outcome& outcome() = 0;
};

// The game and the industry must outlive these.

/// For one place without stores: exact, and by following each change.
std::unique_ptr<Auction> node_auction(const Game& game, const Industry& industry);

/// For any game, by a quadratic program.
std::unique_ptr<Auction> network_auction(const Game& game, const Industry& industry);

}  // namespace meritsweep::market_power
