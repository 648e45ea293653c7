
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/names.hpp"
#include "core/text.hpp"
#include "formats/named_series.hpp"
#include "numerics/statistics.hpp"
#include "tabular/series/read_series.hpp"

namespace meritsweep {
namespace {

/// The mean of the columns that `choice` lists.
std::vector<double> mean_of_columns(const Series& series, const Node& choice) {
    std::vector<double> mean(series.timeline.hours);
    const auto names = choice.texts();
    for (const auto& name : names) {
        const auto column = find_series_name(series.names, name);
        if (!column)
            choice.fail(fmt::format("the prices have no column {}.{}", name, suggestion(name, series.names)));
        for (std::size_t t = 0; t < mean.size(); ++t)
            mean[t] += series.columns[*column][t] / static_cast<double>(names.size());
    }
    return mean;
}

void read_price_columns(const Node& node, SystemReading& reading, bool daily) {
    const Series series = reading.series(
        node, {.holds_until_next = daily, .gaps_allowed = true, .other_keys = {"zones"}, .unit = "$/MWh"});
    const auto prices_of = [&](std::size_t zone) -> auto& {
        return daily ? reading.system.zones[zone].observed_daily_price
                     : reading.system.zones[zone].observed_price;
    };
    std::vector<std::string> unused = series.names;
    for (std::size_t i = 0; i < series.names.size(); ++i) {
        const bool single = reading.system.zones_with_load() == 1 && series.names.size() == 1;
        if (const auto zone = single ? 0 : reading.find_zone(series.names[i])) {
            prices_of(*zone) = series.columns[i];
            std::erase(unused, series.names[i]);
        }
    }
    if (const Node* choices = node.is_map() ? node.find("zones") : nullptr) {
        for (const Node& choice : choices->entries()) {
            prices_of(reading.require_zone(choice.key, choice.where, "zones names")) =
                mean_of_columns(series, choice);
            for (const auto& name : choice.texts())
                std::erase(unused, series.names[find_series_name(series.names, name).value_or(0)]);
        }
    }
    if (unused.empty()) return;
    const std::string text =
        fmt::format("no zone is called {}. To use such a column, add zones: {{ZONE: {}}}.", one_of(unused),
                    unused.front());
    if (unused.size() == series.names.size()) node.fail(text);
    reading.inputs.warn(node.where, text);
}

void read_zone_prices(const Node& node, SystemReading& reading) {
    if (!node.is_map() || node.find("file") != nullptr) {
        read_price_columns(node, reading, false);
        return;
    }
    node.allow_keys({"hourly", "daily"});
    for (const Node& entry : node.entries()) read_price_columns(entry, reading, entry.key == "daily");
}

void read_observed_generation(const Node& node, SystemReading& reading) {
    if (node.is_scalar() && node.text() == "euromod") {
        if (reading.root.find("euromod") == nullptr)
            node.fail("observed_generation is euromod, but there is no euromod key.");
        return;
    }
    const InputTable table = read_table(node, reading.inputs);
    System& system = reading.system;
    std::vector<std::string> known;
    for (const Unit& unit : system.units)
        known.push_back(unit.technology.empty() ? unit.name : unit.technology);
    for (const auto& store : system.storage) known.push_back(store.technology);
    for (const auto& kind : plant_kinds) known.emplace_back(kind.technology);
    system.observed_generation.clear();
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const InputRow cells{table, row};
        const std::string technology = cells.text(generation_columns.technology);
        if (!find_name(known, technology))
            reading.inputs.warn(
                cells.where(),
                fmt::format("the system has no technology {}, so this row is not compared.", technology));
        system.observed_generation.push_back(
            {reading.require_zone(cells.text(generation_columns.zone), cells.where(), "the row is for"),
             technology, cells.number(generation_columns.energy_mwh)});
    }
}

std::vector<double> read_observed_price(const Node& node, const SystemReading& reading) {
    auto prices = only_column(
        reading.series(
            node, {.usual_column = "price", .range = price_range, .gaps_allowed = true, .unit = "$/MWh"}),
        node);
    if (!mean_of(prices))
        node.fail("observed_price has no price for any hour of the load. Check its times and its column.");
    return prices;
}

/// Of the zones that have hourly prices, in the hours in which all of those have one.
std::vector<double> price_of_observed_zones(const System& system) {
    const Load& load = system.loads.front();
    std::vector<double> prices;
    std::vector<double> weights(load.timeline.hours);
    for (std::size_t zone = 0; zone < system.zones_with_load(); ++zone) {
        const auto& own = system.zones[zone].observed_price;
        prices.resize(std::max(prices.size(), own.size()));
        for (std::size_t hour = 0; hour < own.size(); ++hour) {
            const double weight =
                system.zones_with_load() == 1 ? 1 : std::max(load.by_zone.columns[zone][hour], 0.0);
            prices[hour] += weight * own[hour];
            weights[hour] += weight;
        }
    }
    for (std::size_t hour = 0; hour < prices.size(); ++hour)
        prices[hour] = weights[hour] > 0 ? prices[hour] / weights[hour] : std::nan("");
    return prices;
}

}  // namespace

void read_observations(SystemReading& reading) {
    System& system = reading.system;
    if (const Node* node = reading.root.find("zone_prices")) read_zone_prices(*node, reading);
    if (const Node* node = reading.root.find("observed_generation")) read_observed_generation(*node, reading);
    const Node* whole = reading.root.find("observed_price");
    system.observed_price =
        whole != nullptr ? read_observed_price(*whole, reading) : price_of_observed_zones(system);
    system.observed_by_zone = whole == nullptr;
}

}  // namespace meritsweep
