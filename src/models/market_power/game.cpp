#include "models/market_power/game.hpp"

#include <algorithm>
#include <numeric>

#include "core/names.hpp"
#include "models/market_power/spec.hpp"
#include "scenario/node_view.hpp"

namespace meritsweep::market_power {
namespace {

double mean_or_nothing_mw(const Hourly& load_mw) {
    return std::max(mean_of(load_mw).value_or(0), 0.0);
}

std::vector<double> place_slopes(const Scenario& scenario, const std::vector<ZoneHours>& places) {
    if (scenario.is_one_node() && scenario.parameters().members(zonal_demand_slope).empty())
        return {scenario[zonal_demand_slope]};
    const std::vector<double> by_zone = zone_slopes(scenario);
    if (scenario.is_one_node()) return {std::accumulate(by_zone.begin(), by_zone.end(), 0.0)};
    std::vector<std::vector<std::size_t>> members(by_zone.size());
    for (std::size_t place = 0; place < places.size(); ++place) {
        if (places[place].zone < members.size()) members[places[place].zone].push_back(place);
    }
    std::vector<double> slopes(places.size());
    for (std::size_t zone = 0; zone < by_zone.size(); ++zone) {
        std::vector<double> loads_mw;
        for (const std::size_t place : members[zone])
            loads_mw.push_back(mean_or_nothing_mw(places[place].load_mw));
        const std::vector<double> own = shared_out(by_zone[zone], std::move(loads_mw));
        for (std::size_t i = 0; i < own.size(); ++i) slopes[members[zone][i]] = own[i];
    }
    return slopes;
}

}  // namespace

std::vector<double> zone_slopes(const Scenario& scenario) {
    const System& system = scenario.system();
    std::vector<double> loads_mw(system.zones_with_load());
    for (std::size_t zone = 0; zone < loads_mw.size(); ++zone)
        loads_mw[zone] = mean_or_nothing_mw(mean_load_mw(scenario, zone));
    std::vector<double> slopes = shared_out(scenario[zonal_demand_slope], std::move(loads_mw));
    for (const auto& [name, slope] : scenario.parameters().members(zonal_demand_slope)) {
        for (std::size_t zone = 0; zone < slopes.size(); ++zone) {
            if (same_name(system.zones[zone].name, name)) slopes[zone] = slope;
        }
    }
    return slopes;
}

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
