#include "formats/network_outcomes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "core/names.hpp"
#include "core/text.hpp"
#include "tabular/series/read_series.hpp"

namespace meritsweep {
namespace {

struct Forecast {
    std::string name;
    const std::vector<double>* values_mw;
    Uncertainty* uncertainty;
};

/// The forecasts that one key of `actual:` or `scenarios:` speaks of.
struct Forecasts {
    const Node& entry;
    std::vector<Forecast> all;
    Range range = at_least(0);
    double scale = 1;

    Forecasts(const Node& key, SystemReading& reading) : entry(key) {
        for (auto& plant : reading.system.plants) {
            if (names_of_kind(plant.kind).key == key.key)
                all.push_back({plant.name, &plant.forecast_mw, &plant.uncertainty});
        }
        if (key.key == "load") add_load(reading);
        if (all.empty()) key.fail(fmt::format("{0} is given, but the system has no {0} forecast.", key.key));
    }

    void add_load(SystemReading& reading) {
        const Load& load = reading.system.loads.front();
        for (std::size_t zone = 0; zone < reading.system.zones_with_load(); ++zone) {
            const bool is_profile = load.by_zone.empty();
            all.push_back({is_profile ? "load_mw" : load.by_zone.names[zone],
                           is_profile ? &load.mean_mw : &load.by_zone.columns[zone],
                           &reading.system.zones[zone].load_uncertainty});
        }
        range = {};
        const Node* loads = reading.root.find("loads");
        const Node* first = loads != nullptr ? &loads->entries().front() : reading.root.find("load");
        if (const Node* factor = first != nullptr && first->is_map() ? first->find("scale") : nullptr) {
            scale = factor->number();
        }
    }

    /// A file's only column goes with the only forecast, whatever they are called.
    const Forecast& named(const std::string& column, std::size_t columns) const {
        if (all.size() == 1 && columns == 1) return all.front();
        const auto names = names_of(all);
        if (const auto found = find_series_name(names, column)) return all[*found];
        entry.fail(fmt::format("{} has the column {}, but there is no such forecast.{}", entry.key, column,
                               suggestion(column, names)));
    }
};

/// The rows of a table of scenarios, by scenario (in order of appearance) and hour.
struct ScenarioRows {
    HourRange hours;
    std::vector<std::string> names;
    std::vector<std::map<std::size_t, std::size_t>> rows;
};

ScenarioRows scenario_rows(const InputTable& table, std::size_t load_hours) {
    if (table.rows() == 0) throw InputError(table.header_location(), "there are no scenarios.");
    ScenarioRows found{.hours = {load_hours, 0}};
    const Range hours = at_least(1).up_to(static_cast<double>(load_hours));
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const std::string name(table.text(row, table.require("scenario")));
        const double number = table.number(row, table.require("hour"), hours);
        if (number != std::trunc(number)) table.fail(row, out_of_range("hour", number, hours, true));
        const auto hour = static_cast<std::size_t>(number) - 1;
        const auto scenario =
            static_cast<std::size_t>(std::ranges::find(found.names, name) - found.names.begin());
        if (scenario == found.names.size()) {
            found.names.push_back(name);
            found.rows.emplace_back();
        }
        if (!found.rows[scenario].emplace(hour, row).second) {
            table.fail(row, fmt::format("scenario {} has hour {} twice. Remove one.", name, hour + 1));
        }
        found.hours = {std::min(found.hours.begin, hour), std::max(found.hours.end, hour + 1)};
    }
    for (std::size_t scenario = 0; scenario < found.rows.size(); ++scenario) {
        for (std::size_t hour = found.hours.begin; hour < found.hours.end; ++hour) {
            if (found.rows[scenario].contains(hour)) continue;
            table.fail(found.rows[scenario].begin()->second,
                       fmt::format("scenario {} lacks hour {}. Every scenario needs all of the hours {}.",
                                   found.names[scenario], hour + 1, to_text(found.hours)));
        }
    }
    return found;
}

const std::vector<Node>& entries_by_kind(const Node& node) {
    node.allow_keys({"load", "wind", "solar", "other"});
    return node.entries();
}

}  // namespace

void read_actual(const Node& node, SystemReading& reading) {
    for (const auto& entry : entries_by_kind(node)) {
        const Forecasts forecasts(entry, reading);
        SeriesRequest request = power_request(entry.key, forecasts.scale);
        request.range = forecasts.range;
        const Series actual = reading.series(entry, request);
        for (std::size_t i = 0; i < actual.columns.size(); ++i) {
            const Forecast& forecast = forecasts.named(actual.names[i], actual.columns.size());
            auto& error_mw = forecast.uncertainty->error_mw = actual.columns[i];
            std::ranges::transform(error_mw, *forecast.values_mw, error_mw.begin(),
                                   [&](double actual_mw, double forecast_mw) {
                                       return forecasts.scale * actual_mw - forecast_mw;
                                   });
        }
    }
}

void read_scenarios(const Node& node, SystemReading& reading) {
    std::vector<std::string> names;
    for (const auto& entry : entries_by_kind(node)) {
        const Forecasts forecasts(entry, reading);
        const InputTable table = read_table(entry, reading.inputs);
        const ScenarioRows found = scenario_rows(table, reading.system.loads.front().timeline.hours);
        if (names.empty()) {
            names = found.names;
            reading.system.scenario_count = names.size();
            reading.system.scenario_hours = found.hours;
        } else if (!std::ranges::is_permutation(names, found.names) ||
                   found.hours != reading.system.scenario_hours) {
            entry.fail(fmt::format("{} must have the scenarios and hours of {}: {} over hours {}.", entry.key,
                                   node.entries().front().key, counted(names.size(), "scenario"),
                                   to_text(reading.system.scenario_hours)));
        }
        const std::size_t columns = table.headers().size();
        if (columns == 2)
            throw InputError(table.header_location(), "there is no column beside scenario and hour.");
        for (std::size_t column = 0; column < columns; ++column) {
            if (column == table.find("scenario") || column == table.find("hour")) continue;
            auto& scenarios_mw =
                forecasts.named(table.headers()[column], columns - 2).uncertainty->scenarios_mw;
            scenarios_mw.clear();
            table.read_in(column, {measure_named("MW"), true, forecasts.scale});
            for (const auto& name : names) {
                auto& values_mw = scenarios_mw.emplace_back();
                const auto position =
                    static_cast<std::size_t>(std::ranges::find(found.names, name) - found.names.begin());
                for (const auto& [hour, row] : found.rows[position]) {
                    values_mw.push_back(forecasts.scale * table.number(row, column, forecasts.range));
                }
            }
        }
    }
}

}  // namespace meritsweep
