#include "scenario/demand_slopes.hpp"

#include <algorithm>
#include <numeric>

#include "core/names.hpp"
#include "numerics/statistics.hpp"
#include "scenario/scales.hpp"
#include "scenario/zone_view.hpp"

namespace meritsweep {

void check_demand_slopes(const Scenario& scenario) {
    if (scenario.parameters().members(demand_slope).empty()) return;
    const System& system = scenario.system();
    const auto zones = [&] {
        Texts names = names_of(system.zones);
        names.resize(system.zones_with_load());
        return names;
    };
    check_members(scenario.parameters(), demand_slope, zones, "zone");
    check_loads_have_zones(system);
}

std::vector<double> zone_slopes(const Scenario& scenario) {
    const System& system = scenario.system();
    std::vector<double> loads_mw(system.zones_with_load());
    for (std::size_t zone = 0; zone < loads_mw.size(); ++zone)
        loads_mw[zone] = std::max(mean_of(scenario.unscaled_load_mw(zone)).value_or(0), 0.0);
    std::vector<double> slopes = shared_out(scenario[demand_slope], std::move(loads_mw));
    for (const auto& [name, slope] : scenario.parameters().members(demand_slope)) {
        for (std::size_t zone = 0; zone < slopes.size(); ++zone) {
            if (same_name(system.zones[zone].name, name)) slopes[zone] = slope;
        }
    }
    return slopes;
}

double market_slope(const Scenario& scenario) {
    if (!scenario.parameters().has_members() || scenario.parameters().members(demand_slope).empty())
        return scenario[demand_slope];
    const std::vector<double> slopes = zone_slopes(scenario);
    return std::accumulate(slopes.begin(), slopes.end(), 0.0);
}

}  // namespace meritsweep
