#include <algorithm>
#include <catch2/catch.hpp>
#include <numeric>

#include "models/market_power/network_cap.hpp"
#include "models/market_power_network/grid_program.hpp"
#include "models/market_power_network/trials.hpp"

namespace meritsweep::market_power::trials {
namespace {

double total(const Hourly& series) {
    return std::accumulate(series.begin(), series.end(), 0.0);
}

/// With the loads, each of which can be shed at this cost, and renewables.
GridProgram grid_with_loads(const ZoneView& view, double shedding_cost) {
    GridProgram program(view);
    for (std::size_t place = 0; place < view.zones.size(); ++place) {
        for (std::size_t t = 0; t < view.hours.size(); ++t) {
            const double load_mw = view.zones[place].load_mw[t];
            program.add_supply(place, t, -load_mw, view.zones[place].renewables[0].mw[t] - load_mw, 0);
            program.add_supply(place, t, 0, load_mw, shedding_cost);
        }
    }
    return program;
}

}  // namespace

TEST_CASE("No load is shed that the units and the network could serve") {
    const Grid grid = GENERATE(Grid::links, Grid::lossy_links, Grid::lines);
    int short_games = 0;
    int whole_games_at_cap = 0;
    for (std::uint64_t seed = 0; seed < 120; ++seed) {
        CAPTURE(grid, seed);
        Trial trial = random_trial(seed, {.grid = grid,
                                          .hours = 3,
                                          .has_stores = seed % 2 == 0,
                                          .has_surplus = seed % 3 == 0,
                                          .responds = false});
        const ZoneView& view = trial.game.view;
        GridProgram program = grid_with_loads(view, 1);
        for (std::size_t t = 0; t < trial.states.size(); ++t) {
            for (const UnitState& state : trial.states[t])
                program.add_supply(view.units[state.unit].zone, t, 0, state.available_mw, 0);
        }
        const double least_mwh = program.least_cost();
        const Outcome outcome = network_outcome(trial);
        double highest = 0;
        for (const Hourly& price : outcome.price) highest = std::max(highest, std::ranges::max(price));
        CHECK(highest <= trial.game.price_cap);
        if (least_mwh > 1e-9) {
            CHECK(total(outcome.lost_load_mw) == Approx(least_mwh).epsilon(1e-6));
            ++short_games;
        } else {
            CHECK(total(outcome.lost_load_mw) == 0);
            whole_games_at_cap += highest > 0.999 * trial.game.price_cap ? 1 : 0;
        }
    }
    CHECK(short_games > 20);
    CHECK(whole_games_at_cap > 2);
}

TEST_CASE("Under links, withheld capacity runs at the least cost, on top of the equilibrium") {
    int with_choice = 0;
    for (std::uint64_t seed = 0; seed < 150; ++seed) {
        CAPTURE(seed);
        Trial trial = random_trial(seed, {.hours = 3, .has_stores = seed % 2 == 0, .responds = false});
        Game& game = trial.game;
        game.price_cap = 70;
        clearing::Market market = clearing::market_of(game.view, game.price_cap);
        std::vector<network::Bidder> bidders(2, {.markup_per_mw = 0.5});
        for (std::size_t block = 0; block < market.blocks.size(); ++block)
            bidders[block % 2].pools.push_back(block);
        const network::Demand demand = network::demand_of(game, market);
        const network::Equilibrium before = network::equilibrium_of(market, demand, bidders, 300);
        network::Equilibrium after = before;
        network::serve_before_shedding(market, demand, after, 300);

        constexpr double shedding_cost = 1e4;
        GridProgram program = grid_with_loads(game.view, shedding_cost);
        double cost = 0;
        double added_mwh = 0;
        double idle_mwh = 0;
        for (std::size_t i = 0; i < market.blocks.size(); ++i) {
            const clearing::Block& block = market.blocks[i];
            for (std::size_t t = 0; t < game.view.hours.size(); ++t) {
                const double least_mw = std::max(0.0, before.dispatch.output_mw[i][t] - 1e-7);
                const double made_mw = after.dispatch.output_mw[i][t];
                program.add_supply(block.zone, t, least_mw, block.available_mw[t], block.cost_per_mwh[t]);
                CHECK(made_mw >= least_mw);
                cost += block.cost_per_mwh[t] * made_mw;
                added_mwh += made_mw - least_mw;
                idle_mwh += block.available_mw[t] - made_mw;
            }
        }
        for (const Hourly& lost_mw : after.dispatch.lost_load_mw) cost += shedding_cost * total(lost_mw);
        CHECK(cost == Approx(program.least_cost()).epsilon(1e-7).margin(1e-2));
        CHECK(after.dispatch.price == before.dispatch.price);
        with_choice += added_mwh > 1 && idle_mwh > 1 ? 1 : 0;
    }
    CHECK(with_choice > 100);
}

}  // namespace meritsweep::market_power::trials
