#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <string>

#include "core/fields.hpp"
#include "formats/named_series.hpp"
#include "formats/outage_curves.hpp"

namespace meritsweep {
namespace {

std::map<std::string, SharedSeries> by_name(Series series) {
    std::map<std::string, SharedSeries> columns;
    for (std::size_t i = 0; i < series.names.size(); ++i)
        columns[series.names[i]] = shared_series(std::move(series.columns[i]));
    return columns;
}

/// From a column for each unit or technology. A unit's own comes first.
void read_shares(const Node& node, SharedSeries Unit::*member, SystemReading& reading) {
    auto& units = reading.system.units;
    const auto names = joined({names_among(units, &Unit::technology), names_among(units, &Unit::name)});
    const auto columns =
        by_name(read_named_columns(node, reading, any_share, "pu", names, "unit or technology"));
    for (Unit& unit : units) {
        const auto column = columns.find(columns.contains(unit.name) ? unit.name : unit.technology);
        if (column != columns.end()) unit.*member = column->second;
    }
}

/// A unit with no rate of its own takes the mean, for the models that leave the hourly ones out.
void rate_unrated_units(const Node& node, SystemReading& reading) {
    std::map<SharedSeries, double> means;
    for (Unit& unit : reading.system.units) {
        if (!reading.unrated_units.contains(unit.name)) continue;
        if (!unit.outage_rates) {
            throw InputError(
                reading.unit_places.at(unit.name),
                fmt::format("{} has no outage rate. Give forced_outage_rate (0 for a unit that never "
                            "fails), or a column in outage_rates.",
                            unit.name));
        }
        const auto [mean, is_new] = means.try_emplace(unit.outage_rates);
        const std::vector<double>& rates = *unit.outage_rates;
        if (is_new)
            mean->second =
                std::accumulate(rates.begin(), rates.end(), 0.0) / static_cast<double>(rates.size());
        unit.outage_rate = mean->second;
    }
    if (!means.empty()) {
        reading.inputs.note(node.where,
                            "in a model that leaves out outage_rates, a unit with no forced_outage_rate has "
                            "the mean of its hourly rates.");
    }
}

void read_outage_rates(const Node& node, SystemReading& reading) {
    if (node.is_map() && (node.find("by_temperature") != nullptr || node.find("temperature") != nullptr)) {
        node.allow_keys({"by_temperature", "temperature"});
        const Node& table = node.at("by_temperature");
        const Node& temperature = node.at("temperature");
        set_outage_curves(table, {&temperature},
                          reading.series(temperature, temperature_request(reading.system)), reading,
                          reading.system.units);
    } else {
        read_shares(node, &Unit::outage_rates, reading);
    }
    rate_unrated_units(node, reading);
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
    if (const Node* node = reading.root.find("availability"))
        read_shares(*node, &Unit::availability, reading);
    if (const Node* node = reading.root.find("outage_rates")) read_outage_rates(*node, reading);
    if (const Node* node = reading.root.find("must_run")) read_must_run(*node, reading);
}

}  // namespace meritsweep
