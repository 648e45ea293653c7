#include "system/system.hpp"

#include <functional>
#include <set>
#include <string_view>

#include <fmt/format.h>

#include "core/names.hpp"
#include "core/text.hpp"

namespace meritsweep {

std::vector<double> total_output_mw(const std::vector<Plant>& plants, PlantKind kind,
                                    const std::string& column) {
    std::vector<double> total_mw;
    for (const Plant& plant : plants) {
        if (plant.kind != kind || (!column.empty() && plant.column != column)) continue;
        total_mw.resize(plant.forecast_mw.size());
        std::ranges::transform(total_mw, plant.forecast_mw, total_mw.begin(), std::plus());
    }
    return total_mw;
}

std::vector<Branch> branches_of(const std::vector<Line>& lines) {
    std::vector<Branch> branches(lines.size());
    std::ranges::transform(lines, branches.begin(), &Line::branch);
    return branches;
}

std::string no_such_zone(const System& system, std::string_view name, const std::string& subject) {
    const auto known = names_of(std::span(system.zones).first(system.zones_with_load()));
    if (name.empty())
        return fmt::format("{} no zone, but the load has several. Expected {}.", subject, one_of(known));
    return fmt::format(
        "{} zone {}, but the load has no column of that name.{} A zone without load needs a column of zeros.",
        subject, name, suggestion(name, known));
}

std::vector<std::string> names_among(const std::vector<Unit>& units, std::string Unit::*member) {
    std::vector<std::string> names;
    std::set<std::string_view> seen{""};
    for (const Unit& unit : units) {
        if (seen.insert(unit.*member).second) names.push_back(unit.*member);
    }
    return names;
}

}  // namespace meritsweep
