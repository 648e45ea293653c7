#include <fmt/core.h>

#include <algorithm>

#include "core/text.hpp"
#include "formats/network_outcomes.hpp"
#include "formats/network_units.hpp"
#include "tabular/series/read_series.hpp"

namespace meritsweep {
namespace {

using Kind = Network::Plant::Kind;

/// The load's columns; a profile counts as one.
std::vector<std::string> load_zones(const Node& node, const System& system) {
    const Load& first = system.loads.front();
    for (const auto& load : system.loads) {
        const bool both_single = load.by_zone.names.size() <= 1 && first.by_zone.names.size() <= 1;
        if ((both_single || load.by_zone.names == first.by_zone.names) &&
            load.timeline.hours == first.timeline.hours) {
            continue;
        }
        node.fail(
            fmt::format("with a network, every load needs the same columns and hours, but {} and {} differ.",
                        first.name, load.name));
    }
    return first.by_zone.empty() ? std::vector<std::string>{"load_mw"} : first.by_zone.names;
}

NameIndex read_buses(const Node& reference, const std::vector<std::string>& zones, Inputs& inputs,
                     Network& network) {
    const InputTable table = read_table(reference, inputs);
    if (table.rows() == 0)
        throw InputError(table.header_location(), "there are no buses. Add a row for each.");
    NameIndex buses("bus");
    NameIndex columns("load column");
    for (const auto& zone : zones) columns.add(zone);
    const auto share = table.find("load_share");
    for (std::size_t row = 0; row < table.rows(); ++row) {
        Network::Bus bus{.name = buses.add(table, row, table.require("name"))};
        const std::string_view zone = table.text(row, table.find("zone"));
        const auto weight = table.optional_number(row, share, at_least(0));
        const bool has_column = columns.find(zone.empty() ? bus.name : zone).has_value();
        if (has_column || (zones.size() > 1 && (!zone.empty() || weight > 0))) {
            bus.zone =
                columns.at(zone.empty() ? bus.name : zone, table.where(row), fmt::format("bus {}", bus.name));
        }
        bus.load_share = weight.value_or(has_column && !share ? 1 : 0);
        network.buses.push_back(std::move(bus));
    }
    share_out_load(zones, table.header_location(), network);
    table.warn_of_misspelt_columns(inputs);
    return buses;
}

/// The load's columns each keep a bus, joined by lines without a limit.
void make_copper_plate(const std::vector<std::string>& zones, Network& network) {
    for (std::size_t zone = 0; zone < zones.size(); ++zone) {
        network.buses.push_back({zones.size() == 1 ? "system" : zones[zone], zone, 1});
        if (zone > 0)
            network.lines.push_back({zones[zone], {0, zone}, std::numeric_limits<double>::infinity()});
    }
    network.load_uncertainty.resize(zones.size());
}

/// Each column of the renewable series is a plant.
void add_plants(const Node& node, const System& system, Network& network) {
    for (const auto& [kind, series] : {std::pair{Kind::wind, &system.wind},
                                       {Kind::solar, &system.solar},
                                       {Kind::other, &system.other_renewables}}) {
        for (std::size_t i = 0; i < series->columns.size(); ++i) {
            if (std::ranges::min(series->columns[i]) < 0) {
                node.fail(
                    fmt::format("the {} series {} falls below 0, but a plant on a network cannot. Set those "
                                "hours to 0.",
                                key_of(kind), series->names[i]));
            }
            network.plants.push_back({.name = series->names[i],
                                      .technology = key_of(kind),
                                      .kind = kind,
                                      .forecast_mw = series->columns[i]});
        }
    }
}

/// The most that the forecast or the outcome ever reaches.
double highest_output_mw(const Network::Plant& plant) {
    double highest_mw = std::ranges::max(plant.forecast_mw);
    for (std::size_t hour = 0; hour < plant.uncertainty.error_mw.size(); ++hour) {
        highest_mw = std::max(highest_mw, plant.forecast_mw[hour] + plant.uncertainty.error_mw[hour]);
    }
    return highest_mw;
}

/// A plant stands where the table `plants` says, or else at the bus whose name its column has.
void place_plants(const Node& node, const NameIndex* buses, Inputs& inputs, Network& network) {
    NameIndex listed("plant");
    for (auto& plant : network.plants) plant.capacity_mw = highest_output_mw(plant);
    if (const Node* reference = node.find("plants")) {
        const InputTable table = read_table(*reference, inputs);
        NameIndex columns("renewable series");
        for (const auto& plant : network.plants) columns.add(plant.name);
        for (std::size_t row = 0; row < table.rows(); ++row) {
            const std::string name = listed.add(table, row, table.require("name"));
            columns.at(name, table.where(row), "this plant");
            const std::string_view technology = table.text(row, table.find("technology"));
            for (auto& plant : network.plants) {
                if (plant.name != name) continue;
                if (buses != nullptr)
                    plant.bus = buses->at(table.text(row, table.require("bus")), table.where(row), name);
                if (!technology.empty()) plant.technology = technology;
                plant.capacity_mw = table.optional_number(row, table.find("capacity_mw"), at_least(0))
                                        .value_or(plant.capacity_mw);
            }
        }
        table.warn_of_misspelt_columns(inputs);
    }
    for (auto& plant : network.plants) {
        if (buses == nullptr || listed.find(plant.name)) continue;
        const auto bus = buses->find(plant.name);
        if (!bus) {
            node.fail(
                fmt::format("the {} series {} has no bus. Name its column after a bus, or list it in a table "
                            "under plants, with the columns name and bus.",
                            key_of(plant.kind), plant.name));
        }
        plant.bus = *bus;
        plant.name = fmt::format("{} at {}", key_of(plant.kind), plant.name);
    }
}

Network read_own_network(const Node& node, SystemReading& reading) {
    node.allow_keys({"buses", "lines", "plants", "cost_curves", "reserve", "actual", "scenarios"});
    Network network;
    const std::vector<std::string> zones = load_zones(node, reading.system);
    std::optional<NameIndex> buses;
    if (node.find("buses") != nullptr || node.find("lines") != nullptr) {
        buses = read_buses(node.at("buses"), zones, reading.inputs, network);
        if (network.buses.size() > 1 || node.find("lines") != nullptr) {
            read_lines(read_table(node.at("lines"), reading.inputs),
                       {"name", "from", "to", "reactance", "capacity_mw"}, *buses, network);
        }
    } else {
        make_copper_plate(zones, network);
    }
    const NameIndex* known_buses = buses ? &*buses : nullptr;
    network.units = read_committable_units(reading, known_buses, node.find("cost_curves"));
    add_plants(node, reading.system, network);
    if (const Node* actual = node.find("actual")) read_actual(*actual, reading, network);
    if (const Node* scenarios = node.find("scenarios")) read_scenarios(*scenarios, reading, network);
    place_plants(node, known_buses, reading.inputs, network);
    return network;
}

/// A published data set has its own network, to which a user may add scenarios and a reserve.
Network extend_network(const Node& node, SystemReading& reading) {
    node.allow_keys({"reserve", "scenarios"});
    Network network = *reading.system.network;
    if (const Node* scenarios = node.find("scenarios")) read_scenarios(*scenarios, reading, network);
    return network;
}

void read_network(SystemReading& reading) {
    const Node* node = reading.root.find("network");
    if (node == nullptr) return;
    Network network =
        reading.system.network ? extend_network(*node, reading) : read_own_network(*node, reading);
    if (const Node* reserve = node->find("reserve")) {
        network.reserve_mw = read_series(*reserve, reading.inputs,
                                         {.usual_column = "reserve_mw",
                                          .range = at_least(0),
                                          .align_to = &reading.system.loads.front().timeline})
                                 .total();
    }
    reading.system.network = std::make_shared<Network>(std::move(network));
}

}  // namespace

SystemSection network_section() {
    return {{{"network",
              "For two_settlement: tables of buses, lines, plants and cost_curves; a reserve series; and the "
              "actual series, or scenarios, of load and renewables."}},
            read_network};
}

}  // namespace meritsweep
