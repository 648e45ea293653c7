#include <catch2/catch.hpp>
#include <numeric>

#include "models/market_power_network/trials.hpp"

namespace meritsweep::market_power::trials {
namespace {

/// Demand that responds adds up to that of one node only if it ends at the same price in every place.
void share_load_by_slope(Game& game) {
    for (std::size_t t = 0; t < game.view.hours.size(); ++t) {
        double load_mw = 0;
        for (const ZoneHours& zone : game.view.zones) load_mw += zone.load_mw[t];
        for (std::size_t place = 0; place < game.view.zones.size(); ++place)
            game.view.zones[place].load_mw[t] = load_mw * game.demand_slopes[place] / game.demand_slope;
    }
}

Outcome node_outcome(const Trial& trial) {
    const Trial node = on_one_node(trial);
    return outcome_of(*node_auction(node.game, node.industry), node);
}

/// To a millionth of its own size, and of the usual `size` of such a number.
Approx near(double value, double size) {
    return Approx(value).epsilon(1e-6).margin(1e-6 * size);
}

/// Beside a placeholder of the same cost, a unit's share is too small for the rule for ties to resolve. Its
/// profit does not depend on that share.
void check_same(const Outcome& found, const Outcome& node, bool has_placeholders = false) {
    const std::size_t hours = node.lost_load_mw.size();
    const double energy_mwh = 300 * static_cast<double>(hours);
    for (std::size_t t = 0; t < hours; ++t) {
        CAPTURE(t);
        for (const Hourly& price : found.price) CHECK(price[t] == near(node.price[0][t], 50));
        CHECK(found.lost_load_mw[t] == near(node.lost_load_mw[t], node.lost_load_mw[t] > 0 ? 300 : 0));
    }
    for (std::size_t firm = 0; firm < node.accounts.size(); ++firm) {
        CAPTURE(firm);
        const Account& own = found.accounts[firm];
        const Account& expected = node.accounts[firm];
        CHECK(own.revenue - own.cost == near(expected.revenue - expected.cost, 50 * energy_mwh));
        if (has_placeholders) continue;
        CHECK(own.energy_mwh == near(expected.energy_mwh, energy_mwh));
        CHECK(own.cost == near(expected.cost, 50 * energy_mwh));
    }
    CHECK(found.consumer_cost == near(node.consumer_cost, 50 * energy_mwh));
}

}  // namespace

TEST_CASE("Unlimited links and lines give the result of one node") {
    const Grid grid = GENERATE(Grid::unlimited_links, Grid::unlimited_lines);
    const bool is_extreme = GENERATE(false, true);
    int below_zero = 0;
    int at_zero = 0;
    int at_cap = 0;
    for (std::uint64_t seed = 0; seed < 400; ++seed) {
        CAPTURE(grid, is_extreme, seed);
        Trial trial = random_trial(seed, {.grid = grid,
                                          .has_surplus = seed % 2 == 0,
                                          .is_below_zero = seed % 4 < 2,
                                          .is_extreme = is_extreme});
        if (trial.game.reference_price) share_load_by_slope(trial.game);
        const Outcome node = node_outcome(trial);
        const Outcome found = network_outcome(trial);
        check_same(found, node, total_capacity_mw(trial.game.view.units) >= 1e9);

        trial.industry = competitive_industry(trial.game.view.units.size());
        CHECK(network_outcome(trial).welfare - found.welfare ==
              near(node_outcome(trial).welfare - node.welfare, 1e5));
        below_zero += node.price[0][0] < 0 ? 1 : 0;
        at_zero += node.price[0][0] == 0 ? 1 : 0;
        at_cap += node.price[0][0] == trial.game.price_cap ? 1 : 0;
    }
    CHECK(below_zero > 10);
    CHECK(at_zero > 10);
    CHECK(at_cap > 10);
}

TEST_CASE("A long history is solved in pieces, and leaves no trace in the next") {
    const Kind kind{.grid = Grid::unlimited_links,
                    .hours = 600,
                    .has_surplus = true,
                    .is_below_zero = true,
                    .responds = false};
    Trial trial = random_trial(GENERATE(1U, 2U, 3U), kind);
    const auto auction = network_auction(trial.game, trial.industry);
    check_same(outcome_of(*auction, trial), node_outcome(trial));

    std::ranges::reverse(trial.states);
    const Outcome second = outcome_of(*auction, trial);
    const Outcome fresh = network_outcome(trial);
    CHECK(second.price == fresh.price);
    CHECK(second.welfare == fresh.welfare);
}

}  // namespace meritsweep::market_power::trials
