#include "formats/sections.hpp"

#include <algorithm>
#include <span>

#include "core/names.hpp"
#include "core/text.hpp"

namespace meritsweep {

const Node* SystemReading::network_key(std::string_view name) const {
    const Node* network = root.find("network");
    return network != nullptr ? network->find(name) : nullptr;
}

Series SystemReading::series(const Node& reference, SeriesRequest request) const {
    request.align_to = &system.timeline();
    return read_series(reference, inputs, request);
}

std::size_t SystemReading::zone_of(const std::string& name, const Location& where,
                                   const std::string& member) {
    if (const auto zone = find_zone(name)) return *zone;
    auto& zones = system.zones;
    if (zones.size() == 1 && zones.front().name == unnamed_zone) zones.front().name = name;
    if (const auto zone = find_name(names_of(zones), name)) return *zone;
    zones.push_back({.name = name, .first_member = member, .named_at = where});
    return zones.size() - 1;
}

std::optional<std::size_t> SystemReading::find_zone(std::string_view name) const {
    if (name.empty() && system.zones_with_load() == 1) return 0;
    return find_series_name(names_of(std::span(system.zones).first(system.zones_with_load())), name);
}

std::size_t SystemReading::require_zone(std::string_view name, const Location& where,
                                        const std::string& subject) const {
    if (const auto zone = find_zone(name)) return *zone;
    throw InputError(where, no_such_zone(system, name, subject));
}

namespace {

std::string first_spelling(std::map<std::string, std::string>& spellings, const char* kind,
                           const std::string& name) {
    return spellings.try_emplace(kind + folded(name), name).first->second;
}

}  // namespace

std::string SystemReading::technology(const std::string& name) {
    return first_spelling(spellings, "technology ", name);
}
std::string SystemReading::owner(const std::string& name) {
    return first_spelling(spellings, "owner ", name);
}
std::string SystemReading::fuel(const std::string& name) {
    return first_spelling(spellings, "fuel ", name);
}

std::optional<std::size_t> find_series_name(const std::vector<std::string>& names, std::string_view name) {
    if (const auto found = find_name(names, name)) return found;
    const auto without_unit = [&](std::string_view whole) {
        const auto unit = measure_in(whole, names);
        return unit && unit->is_certain && !unit->stem.empty() ? unit->stem : std::string(whole);
    };
    std::vector<std::string> stems(names.size());
    std::ranges::transform(names, stems.begin(), without_unit);
    const std::string stem = without_unit(name);
    const auto is_it = [&](const std::string& other) { return same_name(other, stem); };
    return std::ranges::count_if(stems, is_it) == 1 ? find_name(stems, stem) : std::nullopt;
}

void add_load_zones(System& system) {
    const auto& names = system.loads.front().by_zone.names;
    if (names.empty() || (names.size() == 1 && same_name(names.front(), "load_mw"))) return;
    system.zones.resize(names.size());
    for (std::size_t zone = 0; zone < names.size(); ++zone) system.zones[zone].name = names[zone];
}

void add_plants(Series series, PlantKind kind, std::vector<Plant>& plants) {
    for (std::size_t i = 0; i < series.names.size(); ++i) {
        plants.push_back({.name = series.names[i],
                          .column = series.names[i],
                          .technology = names_of_kind(kind).key,
                          .kind = kind,
                          .forecast_mw = std::move(series.columns[i])});
    }
    std::ranges::stable_sort(plants, {}, &Plant::kind);
}

}  // namespace meritsweep
