#include "models/unit_streams.hpp"

#include <map>

namespace meritsweep {

std::vector<Random> unit_streams(const std::vector<Unit>& units, const Random& parent) {
    std::map<std::string_view, std::uint64_t> seen;
    std::vector<Random> streams;
    streams.reserve(units.size());
    for (const auto& unit : units) streams.push_back(parent.of(unit.name).of(seen[unit.name]++));
    return streams;
}

std::vector<Unit> with_capacity(std::vector<Unit> units) {
    std::erase_if(units, [](const Unit& unit) { return unit.capacity_mw <= 0; });
    return units;
}

}  // namespace meritsweep
