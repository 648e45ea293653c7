#pragma once

#include <memory>
#include <optional>

#include "models/market_power/histories.hpp"
#include "models/market_power/screens.hpp"
#include "models/market_power/tally.hpp"
#include "scenario/load_draws.hpp"

namespace meritsweep::market_power {

/// Runs through the hours. Each history is cleared with the firms as they are, under competition, and as
/// before any merger, so that differences have no noise but their own.
class Simulation {
public:
    explicit Simulation(const Scenario& scenario);
    Simulation(const Simulation&) = delete;
    Simulation& operator=(const Simulation&) = delete;

    const Game& game() const { return game_; }
    const Industry& industry() const { return industry_; }
    /// Null unless a merger joins some of the firms.
    const Industry* industry_before() const { return before_ ? &*before_ : nullptr; }
    bool is_on_network() const { return game_.view.zones.size() > 1 || !game_.view.stores.empty(); }

    /// 1 if nothing is drawn.
    std::uint64_t runs() const { return runs_; }
    std::uint64_t parts() const { return (runs_ + runs_in_a_part_ - 1) / runs_in_a_part_; }
    Tally part(std::uint64_t number);

private:
    struct Prices {
        double mean = 0;     ///< Over the hours.
        double average = 0;  ///< Weighted by load.
    };

    void plan_runs(const Scenario& scenario);
    void weigh_hours();
    Prices prices_of(const Outcome& outcome) const;
    void play(std::uint64_t run);
    void record(const Outcome& outcome, const Outcome& competitive, Tally& tally) const;
    void record_merger(const Industry& unmerged, const Outcome& outcome, const Outcome& before,
                       Tally& tally) const;

    Game game_;
    Industry industry_;
    Industry competition_;
    std::optional<Industry> before_;
    Screens screens_;
    /// For the industry; then for competition, unless that is the same; then for the industry before.
    std::vector<std::unique_ptr<Auction>> auctions_;

    Random random_;
    std::optional<Histories> histories_;
    std::optional<LoadDraws> load_draws_;
    Hourly load_shifts_mw_;
    std::uint64_t runs_ = 1;
    std::uint64_t runs_in_a_part_ = 1;
    std::vector<Hourly> place_weights_;  ///< They add up to 1 in each hour.
    Hourly hour_weights_;
};

}  // namespace meritsweep::market_power
