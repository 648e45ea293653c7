#include <catch2/catch.hpp>

#include "models/market_power_network/trials.hpp"

namespace meritsweep::market_power::trials {
namespace {

/// One hour, without links. Each unit has a firm of its own, which takes the price as given.
Trial hour_with(const Hourly& loads_mw, const std::vector<Unit>& units) {
    Trial trial{.game = {.view = {.hours = {0, 1}, .units = units}, .price_cap = 1000}, .states = {{}}};
    for (const double mw : loads_mw) {
        trial.game.view.zones.push_back({.load_mw = {mw}, .zone = trial.game.view.zones.size()});
        trial.game.demand_slopes.push_back(-2);
        trial.game.demand_slope -= 2;
    }
    for (std::uint32_t i = 0; i < units.size(); ++i) {
        trial.industry.firms.push_back({.installed_mw = units[i].capacity_mw});
        trial.industry.holdings.push_back({i, i});
        trial.states[0].push_back({units[i].capacity_mw, units[i].must_run_mw, i});
    }
    return trial;
}

}  // namespace

TEST_CASE("Equally cheap units share by what they have above must-run, before one that runs last") {
    const std::vector<Unit> units{{.capacity_mw = 50, .cost_per_mwh = 30, .runs_last = true},
                                  {.capacity_mw = 100, .cost_per_mwh = 30, .must_run_mw = 40},
                                  {.capacity_mw = 20, .cost_per_mwh = 30}};
    const Outcome low = network_outcome(hour_with({80}, units));
    CHECK(low.accounts[0].energy_mwh == 0);
    CHECK(low.accounts[1].energy_mwh == Approx(70));
    CHECK(low.accounts[2].energy_mwh == Approx(10));
    CHECK(network_outcome(hour_with({135}, units)).accounts[0].energy_mwh == Approx(15));
}

TEST_CASE("Where a range of prices clears, the lowest is taken, also below 0") {
    const double cost = GENERATE(15.0, -15.0);
    const double next_cost = cost + GENERATE(20, 10);
    const Outcome outcome =
        network_outcome(hour_with({100, 0}, {{.capacity_mw = 100, .cost_per_mwh = cost},
                                             {.capacity_mw = 100, .cost_per_mwh = next_cost}}));
    CHECK(outcome.price[0][0] == Approx(cost));
    CHECK(outcome.price[1][0] == 0);
}

TEST_CASE("A zone in surplus exports all it can before an offer below 0 runs") {
    Trial trial = hour_with({50, 100}, {{.capacity_mw = 500, .cost_per_mwh = -10, .zone = 0},
                                        {.capacity_mw = 500, .cost_per_mwh = -5, .zone = 1}});
    trial.game.view.zones[0].renewables = {{"wind", {200}}};
    trial.game.view.links = {{"out", 0, 1, 0, {30}}, {"back", 1, 0, 0, {30}}};
    const Outcome outcome = network_outcome(trial);
    CHECK(outcome.price[0][0] == 0);
    CHECK(outcome.price[1][0] == Approx(-5));
    CHECK(outcome.accounts[0].energy_mwh == 0);
    CHECK(outcome.accounts[1].energy_mwh == Approx(70));
}

TEST_CASE("The buses of a zone are one perceived market") {
    Trial trial = hour_with({10, 30, 0}, {{.capacity_mw = 100, .cost_per_mwh = 5, .zone = 0},
                                          {.capacity_mw = 100, .cost_per_mwh = 7, .zone = 1}});
    trial.game.perceived = PerceivedMarket::zone;
    trial.game.view.zones[1].zone = 0;
    trial.industry.firms = {{.installed_mw = 200, .is_strategic = true}};
    trial.industry.holdings[1].firm = 0;
    const Outcome outcome = network_outcome(trial);
    CHECK(outcome.price[0][0] == Approx(5 + 40 / 4.0));
    CHECK(outcome.price[1][0] == Approx(7 + 40 / 4.0));
}

TEST_CASE("A load below 0 stays where demand responds") {
    Trial trial = hour_with({100, -30}, {{.capacity_mw = 500, .cost_per_mwh = 50}});
    trial.game.reference_price = 40;
    trial.game.view.links = {{"back", 1, 0, 0, {500}}};
    CHECK(network_outcome(trial).accounts[0].energy_mwh == Approx(100 - 2 * 10 - 30));
}

TEST_CASE("A shift of the load counts in its own history only") {
    const Trial trial = hour_with({100}, {{.capacity_mw = 120, .cost_per_mwh = 50}});
    const auto auction = network_auction(trial.game, trial.industry);
    auction->pass(0, trial.states[0], 45);
    CHECK(auction->outcome().lost_load_mw[0] == Approx(25));
    CHECK(outcome_of(*auction, trial).accounts[0].energy_mwh == Approx(100));
}

}  // namespace meritsweep::market_power::trials
