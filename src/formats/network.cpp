#include <fmt/format.h>

#include <algorithm>
#include <string>

#include "core/names.hpp"
#include "formats/network_outcomes.hpp"
#include "formats/network_tables.hpp"

namespace meritsweep {
namespace {

void read_buses(const Node& reference, SystemReading& reading) {
    System& system = reading.system;
    const InputTable table = read_table(reference, reading.inputs);
    if (table.rows() == 0)
        throw InputError(table.header_location(), "there are no buses. Add a row for each.");
    NameIndex buses("bus");
    NameIndex columns("load column");
    for (const auto& column : system.loads.front().by_zone.names) columns.add(column);
    if (system.loads.front().by_zone.empty()) columns.add("load_mw");
    const bool has_shares = table.find(bus_columns.load_share.name).has_value();
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const InputRow cells{table, row};
        Bus bus{.name = buses.add(table, row, table.require(bus_columns.name.name))};
        const std::string zone = cells.text(bus_columns.zone);
        const auto weight = cells.optional_number(bus_columns.load_share);
        const bool has_column = columns.find(zone.empty() ? bus.name : zone).has_value();
        if (has_column || (system.zones_with_load() > 1 && (!zone.empty() || weight > 0))) {
            bus.zone =
                columns.at(zone.empty() ? bus.name : zone, cells.where(), fmt::format("bus {}", bus.name));
        } else if (system.zones_with_load() > 1) {
            bus.zone = reading.zone_of("", cells.where(), "bus " + bus.name);
        }
        bus.load_share = weight.value_or(has_column && !has_shares ? 1 : 0);
        system.buses.push_back(std::move(bus));
    }
    share_out_load(table.header_location(), system);
    table.warn_of_misspelt_columns(reading.inputs);
}

/// The most that the forecast or the outcome ever reaches.
double highest_output_mw(const Plant& plant) {
    double highest_mw = std::ranges::max(plant.forecast_mw);
    for (std::size_t hour = 0; hour < plant.uncertainty.error_mw.size(); ++hour) {
        highest_mw = std::max(highest_mw, plant.forecast_mw[hour] + plant.uncertainty.error_mw[hour]);
    }
    return highest_mw;
}

/// The names of the plants that the table lists.
NameIndex read_plants(const Node& reference, const NameIndex& buses, SystemReading& reading) {
    const InputTable table = read_table(reference, reading.inputs);
    const NameIndex columns = index_of(reading.system.plants, "renewable series");
    NameIndex listed("plant");
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const InputRow cells{table, row};
        const std::string name = listed.add(table, row, table.require(plant_columns.name.name));
        columns.at(name, cells.where(), "this plant");
        for (auto& plant : reading.system.plants) {
            if (!same_name(plant.name, name)) continue;
            if (!reading.system.buses.empty())
                plant.bus = buses.at(cells.text(plant_columns.bus), cells.where(), name);
            if (const std::string technology = cells.text(plant_columns.technology); !technology.empty())
                plant.technology = reading.technology(technology);
            plant.capacity_mw = cells.optional_number(plant_columns.capacity_mw).value_or(plant.capacity_mw);
        }
    }
    table.warn_of_misspelt_columns(reading.inputs);
    return listed;
}

/// A plant stands where the table `plants` says, or else at the bus or in the zone whose name its column has.
void place_plants(SystemReading& reading) {
    System& system = reading.system;
    for (auto& plant : system.plants) plant.capacity_mw = highest_output_mw(plant);
    const NameIndex buses = index_of(system.buses, "bus");
    const Node* table = reading.network_key("plants");
    const NameIndex listed = table != nullptr ? read_plants(*table, buses, reading) : NameIndex("plant");
    const Node* key = reading.root.find("renewables");
    for (auto& plant : system.plants) {
        const std::string kind = names_of_kind(plant.kind).key;
        if (!system.buses.empty() && !listed.find(plant.name)) {
            const auto bus = buses.find(plant.name);
            if (!bus) {
                reading.root.at("network").fail(
                    fmt::format("the {} series {} has no bus. Name its column after a bus, or list it in a "
                                "table under plants, with the columns name and bus.",
                                kind, plant.name));
            }
            plant.bus = *bus;
            plant.name = fmt::format("{} at {}", kind, plant.name);
        }
        const auto names_the_zone = [&](const Plant& other) {
            return other.kind == plant.kind && same_name(other.column, system.zones.front().name);
        };
        // Beside a column of the only zone, the others are zones too.
        if (system.zones_with_load() == 1 &&
            (!system.buses.empty() || std::ranges::none_of(system.plants, names_the_zone)))
            continue;
        plant.zone = system.buses.empty() || reading.find_zone(plant.column)
                         ? reading.zone_of(plant.column, key != nullptr ? key->where : system.where,
                                           "the " + kind + " series " + plant.column)
                         : system.buses[plant.bus].zone;
    }
}

}  // namespace

void read_buses_and_lines(SystemReading& reading) {
    const Node* network = reading.root.find("network");
    if (network != nullptr && reading.root.find("rts_gmlc") != nullptr)
        network->allow_keys({"reserve", "scenarios"});
    if (reading.network_key("buses") == nullptr && reading.network_key("lines") == nullptr) return;
    if (reading.root.find("units") == nullptr)
        reading.root.at("network").fail("buses need a table of units, under the key units.");
    read_buses(reading.root.at("network").at("buses"), reading);
    if (reading.system.buses.size() > 1 || reading.network_key("lines") != nullptr) {
        read_lines(read_table(reading.root.at("network").at("lines"), reading.inputs), line_columns,
                   reading.system);
    }
}

void read_outcomes_and_plants(SystemReading& reading) {
    if (const Node* actual = reading.network_key("actual")) read_actual(*actual, reading);
    if (const Node* scenarios = reading.network_key("scenarios")) read_scenarios(*scenarios, reading);
    if (const Node* reserve = reading.network_key("reserve")) {
        SeriesRequest request = power_request("reserve");
        request.range = at_least(0);
        reading.system.reserve_mw = reading.series(*reserve, request).total();
    }
    if (reading.root.find("rts_gmlc") == nullptr) place_plants(reading);
}

}  // namespace meritsweep
