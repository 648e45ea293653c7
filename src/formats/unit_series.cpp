#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <string>

#include "core/fields.hpp"
#include "formats/named_series.hpp"

namespace meritsweep {
namespace {

std::map<std::string, SharedSeries> by_name(Series series) {
    std::map<std::string, SharedSeries> columns;
    for (std::size_t i = 0; i < series.names.size(); ++i)
        columns[series.names[i]] = shared_series(std::move(series.columns[i]));
    return columns;
}

void read_availability(const Node& node, SystemReading& reading) {
    auto& units = reading.system.units;
    const auto names = joined({names_among(units, &Unit::technology), names_among(units, &Unit::name)});
    const auto columns =
        by_name(read_named_columns(node, reading, any_share, "pu", names, "unit or technology"));
    for (Unit& unit : units) {
        const auto column = columns.find(columns.contains(unit.name) ? unit.name : unit.technology);
        if (column != columns.end()) unit.availability = column->second;
    }
}

void read_must_run(const Node& node, SystemReading& reading) {
    auto& units = reading.system.units;
    const auto columns =
        by_name(read_named_columns(node, reading, any_amount, "MW", names_among(units, &Unit::name), "unit"));
    for (Unit& unit : units) {
        if (!columns.contains(unit.name)) continue;
        unit.must_run = columns.at(unit.name);
        if (const double highest = std::ranges::max(*unit.must_run); highest > unit.capacity_mw) {
            // Reading the one column again, against its own limit, finds the line.
            reading.series(node, {.usual_column = unit.name,
                                  .range = at_least(0).up_to(unit.capacity_mw),
                                  .unit = "MW",
                                  .names = {unit.name}});
            node.fail(fmt::format("must_run reaches {} MW for {}, but its capacity is {} MW.", highest,
                                  unit.name, unit.capacity_mw));
        }
    }
}

}  // namespace

void read_unit_series(SystemReading& reading) {
    if (const Node* node = reading.root.find("availability")) read_availability(*node, reading);
    if (const Node* node = reading.root.find("must_run")) read_must_run(*node, reading);
}

}  // namespace meritsweep
