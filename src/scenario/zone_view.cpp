#include "scenario/zone_view.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include <optional>

#include "core/names.hpp"
#include "numerics/statistics.hpp"
#include "scenario/nodal_view.hpp"
#include "scenario/node_view.hpp"

namespace meritsweep {
namespace {

/// For one zone, or for all as one.
ZoneHours hours_of_zone(const Scenario& scenario, std::optional<std::size_t> zone) {
    const System& system = scenario.system();
    const HourRange hours = scenario.hours();
    const Zone whole{unnamed_zone, system.observed_price};
    const Zone& own = zone ? system.zones[*zone] : whole;
    const bool is_whole = !zone || system.zones.size() == 1;
    ZoneHours view{.name = own.name,
                   .load_mw = mean_load_mw(scenario, zone),
                   .observed_price = part_of(
                       own.observed_price.empty() && is_whole ? system.observed_price : own.observed_price,
                       hours, 1, std::nan("")),
                   .observed_daily_price = part_of(own.observed_daily_price, hours, 1, std::nan("")),
                   .zone = zone.value_or(0)};
    for (const auto& [kind, key, technology] : plant_kinds) {
        if (Hourly output_mw = renewable_mw(scenario, kind, zone); !output_mw.empty())
            view.renewables.push_back({technology, std::move(output_mw)});
    }
    return view;
}

/// More than any link could usefully carry.
double ample_mw(const ZoneView& view) {
    double sum_mw = total_capacity_mw(view.units);
    for (const ZoneHours& zone : view.zones) {
        const auto [least, most] = std::ranges::minmax(zone.net_demand_mw());
        sum_mw += std::abs(least) + std::abs(most);
    }
    for (const Storage& store : view.stores) sum_mw += store.turbine_mw + store.pump_mw;
    return 2 * sum_mw;
}

}  // namespace

Hourly ZoneHours::net_demand_mw() const {
    Hourly net = load_mw;
    for (const Infeed& infeed : renewables) std::ranges::transform(net, infeed.mw, net.begin(), std::minus());
    return net;
}

void check_loads_have_zones(const System& system) {
    const Load& first = system.loads.front();
    for (const Load& load : system.loads) {
        const bool same_zones =
            system.zones_with_load() == 1 ||
            std::ranges::is_permutation(load.by_zone.names, first.by_zone.names, same_name);
        if (same_zones && load.timeline.hours == first.timeline.hours) continue;
        throw InputError(system.where, fmt::format("the load {} must have the same zones and hours as {}.",
                                                   load.name, first.name));
    }
}

void check_zones(const Scenario& scenario) {
    if (scenario.is_one_node()) return;
    const System& system = scenario.system();
    if (scenario.is_by_bus()) check_nodes(scenario);
    for (const Zone& zone : system.zones) {
        if (!zone.has_load() && !scenario.is_by_bus())
            throw InputError(zone.named_at, no_such_zone(system, zone.name, zone.first_member + " is in"));
    }
    check_loads_have_zones(system);
    if (!scenario.has_weather_years()) return;
    for (const WeatherYear& year : system.weather_years) {
        if (year.zone_fault) throw InputError(*year.zone_fault);
    }
}

std::vector<double> added_shares(const Scenario& scenario) {
    const auto zone = scenario.added_zone();
    if (!zone) return peak_load_shares(scenario);
    std::vector<double> shares(scenario.system().zones_with_load());
    shares[*zone] = 1;
    return shares;
}

std::vector<double> peak_load_shares(const Scenario& scenario) {
    std::vector<double> shares(scenario.system().zones_with_load());
    const Scenario own = scenario.in_no_weather_year();
    for (std::size_t zone = 0; zone < shares.size(); ++zone)
        shares[zone] = std::max(std::ranges::max(own.unscaled_load_mw(zone)), 0.0);
    return shared_out(1, std::move(shares));
}

std::vector<ZoneHours> zone_hours(const Scenario& scenario) {
    if (scenario.is_by_bus()) return nodal_hours(scenario);
    if (scenario.is_one_node() && scenario.system().zones.size() > 1)
        return {hours_of_zone(scenario, std::nullopt)};
    return hours_by_zone(scenario);
}

std::vector<ZoneHours> hours_by_zone(const Scenario& scenario) {
    const std::size_t count = scenario.system().zones_with_load();
    std::vector<ZoneHours> zones;
    zones.reserve(count);
    for (std::size_t zone = 0; zone < count; ++zone) zones.push_back(hours_of_zone(scenario, zone));
    return zones;
}

void place_in_zones(const Scenario& scenario, std::vector<Unit>& units, std::vector<Storage>& stores) {
    const auto& zones = scenario.system().zones;
    if (scenario.is_by_bus()) {
        place_at_buses(scenario, units, stores);
    } else if (scenario.is_one_node() || zones.size() == 1) {
        for (Unit& unit : units) unit.zone = 0;
        for (Storage& store : stores) store.zone = 0;
    } else {
        spread_over(added_shares(scenario), names_of(zones), " in ", units, stores);
    }
}

void spread_over(const std::vector<double>& shares, const std::vector<std::string>& places,
                 const char* preposition, std::vector<Unit>& units, std::vector<Storage>& stores) {
    spread_added(units, shares, [&](Unit& unit, std::size_t zone) {
        unit.zone = zone;
        unit.capacity_mw *= shares[zone];
    });
    spread_added(stores, shares, [&](Storage& store, std::size_t zone) {
        store.zone = zone;
        store.name += preposition + places[zone];
        for (double* size : {&store.turbine_mw, &store.pump_mw, &store.energy_mwh, &store.initial_mwh})
            *size *= shares[zone];
    });
}

ZoneView zone_view(const Scenario& scenario) {
    ZoneView view{scenario.hours(), zone_hours(scenario), scenario.units(), scenario.stores(),
                  scenario.links()};
    place_in_zones(scenario, view.units, view.stores);
    if (scenario.is_by_bus()) {
        place_at_buses(scenario.system(), view.links);
        view.lines = scenario.system().lines;
    }
    for (Storage& store : view.stores) store.inflow_mwh = part_of(store.inflow_mwh, view.hours);
    for (Link& link : view.links) {
        link.capacity_mw = part_of(link.capacity_mw, view.hours);
        if (std::isinf(link.capacity_mw.front())) std::ranges::fill(link.capacity_mw, ample_mw(view));
    }
    return view;
}

}  // namespace meritsweep
