#include "formats/year_zones.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <span>

#include "core/names.hpp"

namespace meritsweep {
namespace {

/// `columns` completes "the load of weather year 2018 has".
void record_zone_fault(WeatherYear& year, const Node& reference, const std::string& columns,
                       const System& system) {
    if (year.zone_fault) return;
    const Node* file = reference.is_map() ? reference.find("file") : &reference;
    year.zone_fault = InputError(
        reference.where,
        fmt::format(
            "the {0} of weather year {1}{2} has {3}, but the system's zones are {4}. Name a column after "
            "each zone or, where the columns are years, give a file for each: {0}: {{{5}: FILE, ...}}.",
            reference.key, year.name, file != nullptr && file->is_scalar() ? " in " + file->text() : "",
            columns, listed(names_of(std::span(system.zones).first(system.zones_with_load()))),
            system.zones.front().name));
}

}  // namespace

void match_load_to_zones(WeatherYear& year, const Node& reference, const SystemReading& reading) {
    const System& system = reading.system;
    if (!year.load || system.zones_with_load() == 1) return;
    auto& names = year.load->by_zone.names;
    const std::string columns = names.size() == 1 ? "one column" : "the columns " + listed(names);
    std::set<std::size_t> seen;
    for (std::string& name : names) {
        if (const auto zone = reading.find_zone(name); zone && seen.insert(*zone).second)
            name = system.zones[*zone].name;
    }
    if (seen.size() != names.size() || seen.size() != system.zones_with_load())
        record_zone_fault(year, reference, columns, system);
}

void place_year_plants(WeatherYear& year, PlantKind kind, const Node& reference,
                       const SystemReading& reading) {
    const System& system = reading.system;
    std::vector<const Plant*> known;
    std::vector<std::string> columns;
    for (const Plant& plant : system.plants) {
        if (plant.kind != kind) continue;
        known.push_back(&plant);
        columns.push_back(plant.column);
    }
    const bool is_alone = std::ranges::count(year.plants, kind, &Plant::kind) == 1;
    for (Plant& plant : year.plants) {
        if (plant.kind != kind) continue;
        if (const auto same = find_series_name(columns, plant.column)) {
            plant.column = columns[*same];
            plant.zone = known[*same]->zone;
        } else if (const auto zone = reading.find_zone(plant.column)) {
            plant.column = system.zones[*zone].name;
            plant.zone = *zone;
        } else if (is_alone && known.size() == 1 &&
                   same_name(plant.column, std::string(names_of_kind(kind).key) + "_mw")) {
            plant.zone = known.front()->zone;
        } else if (system.zones_with_load() > 1) {
            record_zone_fault(year, reference,
                              is_alone ? "one column, of no zone" : "the column " + plant.column, system);
        }
    }
}

}  // namespace meritsweep
