#include "formats/zones.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/text.hpp"

namespace meritsweep {

ZonalMarket market_of_load_zones(const System& system) {
    std::vector<std::string> names = system.loads.front().by_zone.names;
    if (names.empty() || (names.size() == 1 && lower_case(names.front()) == "load_mw")) {
        const auto zoned =
            std::ranges::find_if(system.units, [](const Unit& unit) { return !unit.zone.empty(); });
        names = {zoned == system.units.end() ? unnamed_zone : zoned->zone};
    }
    ZonalMarket market;
    for (auto& name : names) market.zones.push_back({.name = std::move(name)});
    return market;
}

std::optional<std::size_t> find_zone(const ZonalMarket& market, std::string_view name) {
    const auto found = std::ranges::find(market.zones, name, &ZonalMarket::Zone::name);
    if (found == market.zones.end()) return std::nullopt;
    return static_cast<std::size_t>(found - market.zones.begin());
}

std::size_t require_zone(const ZonalMarket& market, std::string_view name, const Location& where,
                         const std::string& subject) {
    if (name.empty() && market.zones.size() == 1) return 0;
    if (const auto zone = find_zone(market, name)) return *zone;
    std::vector<std::string> known;
    known.reserve(market.zones.size());
    for (const auto& zone : market.zones) known.push_back(zone.name);
    if (name.empty()) {
        throw InputError(
            where, fmt::format("{} no zone, but the load has several. Expected {}.", subject, one_of(known)));
    }
    throw InputError(where,
                     fmt::format("{} zone {}, but the load has no column of that name.{} A zone without "
                                 "load needs a column of zeros.",
                                 subject, name, suggestion(name, known)));
}

}  // namespace meritsweep
