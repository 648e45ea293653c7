#include "scenario/nodal_view.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>
#include <tuple>

#include "core/names.hpp"
#include "core/text.hpp"
#include "numerics/network_graph.hpp"
#include "scenario/bus_view.hpp"
#include "scenario/node_view.hpp"
#include "scenario/scales.hpp"

namespace meritsweep {
namespace {

/// For what names only a zone: the bus of that name, or else the zone's bus with the most load.
std::optional<std::size_t> main_bus(const System& system, std::size_t zone) {
    const auto& buses = system.buses;
    std::optional<std::size_t> best;
    for (std::size_t i = 0; i < buses.size(); ++i) {
        if (same_name(buses[i].name, system.zones[zone].name)) return i;
        if (buses[i].zone != zone) continue;
        if (!best || std::tie(buses[i].load_share, buses[*best].name) >
                         std::tie(buses[*best].load_share, buses[i].name))
            best = i;
    }
    return best;
}

std::size_t bus_in_zone(const System& system, std::optional<std::size_t> bus, std::size_t zone,
                        const std::string& name) {
    if (!bus) bus = main_bus(system, zone);
    if (bus) return *bus;
    throw InputError(
        system.where,
        fmt::format("{} has no bus, which transmission: lines needs. Give it one in the column bus.", name));
}

/// "battery at b7", for each store and each end of a link whose bus the files leave open.
Texts guessed_places(const System& system) {
    Texts places;
    const auto add = [&](std::optional<std::size_t> given, std::size_t zone, const std::string& name) {
        if (given) return;
        const std::string& bus = system.buses[bus_in_zone(system, given, zone, name)].name;
        if (!same_name(bus, system.zones[zone].name) &&
            std::ranges::count(system.buses, zone, &Bus::zone) > 1)
            places.push_back(fmt::format("{} at {}", name, bus));
    };
    for (const Storage& store : system.storage) add(store.bus, store.zone, store.name);
    for (const Link& link : system.links) {
        if (link.is_of_lines) continue;
        add(link.from_bus, link.from, "the start of " + link.name);
        add(link.to_bus, link.to, "the end of " + link.name);
    }
    return places;
}

std::string first_few(Texts names) {
    constexpr std::size_t most = 4;
    if (names.size() <= most) return join(names, ", ");
    const std::size_t more = names.size() - most;
    names.resize(most);
    return fmt::format("{} and {} more", join(names, ", "), more);
}

/// Whether a link between zones may have been meant as the limit of the lines between them.
bool may_repeat_lines(const System& system, const Link& link) {
    return !link.is_of_lines && !link.from_bus && !link.to_bus &&
           std::ranges::any_of(system.lines, [&](const Line& line) {
               return std::minmax(system.buses[line.branch.from].zone, system.buses[line.branch.to].zone) ==
                      std::minmax(link.from, link.to);
           });
}

}  // namespace

void check_nodes(const Scenario& scenario) {
    const System& system = scenario.system();
    for (const Storage& store : system.storage) bus_in_zone(system, store.bus, store.zone, store.name);
    for (const Scenario& year : scenario.weather_years()) {
        for (const Plant& plant : year.plants()) {
            const auto is_placed = [&](const Plant& own) {
                return own.name == plant.name && own.bus == plant.bus;
            };
            if (!scenario.has_weather_years() || std::ranges::any_of(system.plants, is_placed)) continue;
            throw InputError(
                system.where,
                fmt::format("the {} series of weather_years stand at no bus. Set transmission: links.",
                            names_of_kind(plant.kind).key));
        }
    }
}

std::vector<ZoneHours> nodal_hours(const Scenario& scenario) {
    const System& system = scenario.system();
    const HourRange hours = scenario.hours();
    const Outlook forecast = outlook(scenario, hours);
    const Hourly unobserved(hours.size(), std::nan(""));
    std::vector<ZoneHours> nodes;
    nodes.reserve(system.buses.size());
    for (const Bus& bus : system.buses) {
        nodes.push_back({.name = bus.name,
                         .load_mw = bus.load_share > 0 ? part_of(forecast.load_mw[bus.zone],
                                                                 {0, hours.size()}, bus.load_share)
                                                       : Hourly(hours.size()),
                         .observed_price = unobserved,
                         .observed_daily_price = unobserved,
                         .zone = bus.zone});
    }
    const BusView view = bus_view(scenario);
    for (const auto& [kind, key, technology] : plant_kinds) {
        for (std::size_t p = 0; p < view.plants.size(); ++p) {
            if (view.plants[p].kind != kind) continue;
            auto& infeeds = nodes[view.plant_buses[p]].renewables;
            if (infeeds.empty() || infeeds.back().technology != technology)
                infeeds.push_back({technology, Hourly(hours.size())});
            Hourly& sum_mw = infeeds.back().mw;
            std::ranges::transform(sum_mw, forecast.plant_mw[p], sum_mw.begin(), std::plus());
        }
    }
    return nodes;
}

void place_at_buses(const Scenario& scenario, std::vector<Unit>& units, std::vector<Storage>& stores) {
    const System& system = scenario.system();
    for (Unit& unit : units) unit.zone = unit.bus;
    for (Storage& store : stores) {
        if (!store.is_added) store.zone = bus_in_zone(system, store.bus, store.zone, store.name);
    }
    spread_over(added_bus_shares(scenario), names_of(system.buses), " at ", units, stores);
    for (Unit& unit : units) unit.bus = unit.zone;
}

void place_at_buses(const System& system, std::vector<Link>& links) {
    for (Link& link : links) {
        link.from = bus_in_zone(system, link.from_bus, link.from, link.name);
        link.to = bus_in_zone(system, link.to_bus, link.to, link.name);
    }
}

std::vector<std::string> notes_on_lines(const Scenario& scenario, const std::string& model) {
    const System& system = scenario.system();
    if (scenario.parameters().or_default(market::transmission) != Transmission::lines) return {};
    if (!scenario.is_by_bus()) {
        return {fmt::format(
            "transmission is lines, but the system has no network.buses, so {} takes each zone as "
            "a bus, and only the links join them.",
            model)};
    }
    Texts notes;
    const auto note = [&](const Texts& names, const char* text) {
        if (!names.empty()) notes.push_back(fmt::format(fmt::runtime(text), model, first_few(names)));
    };
    note(guessed_places(system),
         "{} puts what names no bus at its zone's bus with the most load: {}. To choose, give stores a bus, "
         "and "
         "links a from_bus and a to_bus.");

    const Scales scales(scenario.parameters(), market::link_scale);
    Texts repeated;
    Texts overridden;
    for (const Link& link : system.links) {
        if (may_repeat_lines(system, link)) repeated.push_back(link.name);
        const double scale = scales.of({link.name, system.zones[link.from].name, system.zones[link.to].name});
        if (link.is_of_lines && (link.has_capacity_series || scale != 1)) overridden.push_back(link.name);
    }
    note(repeated,
         "Under transmission: lines, {} lets these links carry power beside the lines between their zones: "
         "{}.");
    note(overridden,
         "Warning: under transmission: lines, {} leaves out link_scale and link_capacity for links that only "
         "stand "
         "in for lines: {}. The lines keep their own limits.");

    const auto islands = islands_of(system.buses.size(), branches_of(system.lines));
    Texts firsts;
    for (std::size_t bus = 0; bus < islands.size(); ++bus) {
        if (islands[bus] == bus) firsts.push_back(system.buses[bus].name);
    }
    if (firsts.size() > 1)
        note(firsts,
             "In {}, islands trade only over links. No path of lines joins any two of these buses: {}.");
    return notes;
}

}  // namespace meritsweep
