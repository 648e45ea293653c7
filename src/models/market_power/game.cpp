#include "models/market_power/game.hpp"

#include <algorithm>
#include <numeric>

#include "models/market_power/spec.hpp"

namespace meritsweep::market_power {
namespace {

std::vector<double> place_slopes(const Scenario& scenario, const std::vector<ZoneHours>& places) {
    if (scenario.is_one_node()) return {market_slope(scenario)};
    const std::vector<double> by_zone = zone_slopes(scenario);
    std::vector<std::vector<std::size_t>> members(by_zone.size());
    for (std::size_t place = 0; place < places.size(); ++place) {
        if (places[place].zone < members.size()) members[places[place].zone].push_back(place);
    }
    std::vector<double> slopes(places.size());
    for (std::size_t zone = 0; zone < by_zone.size(); ++zone) {
        std::vector<double> loads_mw;
        for (const std::size_t place : members[zone])
            loads_mw.push_back(scenario.is_by_bus() ? scenario.system().buses[place].load_share : 1);
        const std::vector<double> own = shared_out(by_zone[zone], std::move(loads_mw));
        for (std::size_t i = 0; i < own.size(); ++i) slopes[members[zone][i]] = own[i];
    }
    return slopes;
}

}  // namespace

Game game_of(const Scenario& scenario) {
    Game game{.view = zone_view(scenario),
              .reference_price = scenario[reference_price],
              .price_cap = scenario.system().backstop.price,
              .perceived = scenario[perceived_market],
              .iteration_limit = static_cast<int>(scenario[shared::iteration_limit])};
    if (scenario.is_one_node()) {
        game.view.zones.front().name = unnamed_zone;
        game.view.stores.clear();
    }
    game.demand_slopes = place_slopes(scenario, game.view.zones);
    game.demand_slope = std::accumulate(game.demand_slopes.begin(), game.demand_slopes.end(), 0.0);
    return game;
}

}  // namespace meritsweep::market_power
