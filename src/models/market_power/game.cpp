#include "models/market_power/game.hpp"

#include <algorithm>
#include <numeric>

#include "models/market_power/spec.hpp"

namespace meritsweep::market_power {
namespace {

std::vector<double> place_slopes(const Scenario& scenario, const std::vector<ZoneHours>& places) {
    if (scenario.is_one_node()) return {market_slope(scenario)};
    const std::vector<double> by_zone = zone_slopes(scenario);
    std::vector<double> slopes(places.size());
    for (std::size_t place = 0; place < places.size(); ++place) {
        const double share = scenario.is_by_bus() ? scenario.system().buses[place].load_share : 1;
        if (places[place].zone < by_zone.size()) slopes[place] = share * by_zone[places[place].zone];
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
