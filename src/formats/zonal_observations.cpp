#include "formats/zonal_observations.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/text.hpp"
#include "formats/zones.hpp"
#include "tabular/series/read_series.hpp"

namespace meritsweep {
namespace {

/// The mean of the columns that `choice` lists.
std::vector<double> mean_of_columns(const Series& series, const Node& choice) {
    std::vector<double> mean(series.timeline.hours);
    const auto names = choice.texts();
    for (const auto& name : names) {
        const auto* column = series.find(name);
        if (column == nullptr)
            choice.fail(fmt::format("the prices have no column {}.{}", name, suggestion(name, series.names)));
        for (std::size_t t = 0; t < mean.size(); ++t)
            mean[t] += (*column)[t] / static_cast<double>(names.size());
    }
    return mean;
}

void read_price_columns(const Node& node, SystemReading& reading, ZonalMarket& market, bool daily) {
    const Series series = read_series(node, reading.inputs,
                                      {.align_to = &reading.system.loads.front().timeline,
                                       .holds_until_next = daily,
                                       .gaps_allowed = true,
                                       .other_keys = {"zones"}});
    const auto prices_of = [&](std::size_t zone) -> auto& {
        return daily ? market.zones[zone].observed_daily_price : market.zones[zone].observed_price;
    };
    std::vector<std::string> unused = series.names;
    for (std::size_t i = 0; i < series.names.size(); ++i) {
        const bool single = market.zones.size() == 1 && series.names.size() == 1;
        if (const auto zone = single ? 0 : find_zone(market, series.names[i])) {
            prices_of(*zone) = series.columns[i];
            std::erase(unused, series.names[i]);
        }
    }
    if (const Node* choices = node.is_map() ? node.find("zones") : nullptr) {
        for (const Node& choice : choices->entries()) {
            prices_of(require_zone(market, choice.key, choice.where, "zones names")) =
                mean_of_columns(series, choice);
            for (const auto& name : choice.texts()) std::erase(unused, name);
        }
    }
    if (unused.empty()) return;
    const std::string text =
        fmt::format("no zone is called {}. To use such a column, add zones: {{ZONE: {}}}.", one_of(unused),
                    unused.front());
    if (unused.size() == series.names.size()) node.fail(text);
    reading.inputs.warn(node.where, text);
}

}  // namespace

void read_zone_prices(const Node& node, SystemReading& reading, ZonalMarket& market) {
    if (!node.is_map() || node.find("file") != nullptr) {
        read_price_columns(node, reading, market, false);
        return;
    }
    node.allow_keys({"hourly", "daily"});
    for (const Node& entry : node.entries()) read_price_columns(entry, reading, market, entry.key == "daily");
}

void read_observed_generation(const Node& node, SystemReading& reading, ZonalMarket& market) {
    if (node.is_scalar() && node.text() == "euromod") {
        if (reading.root.find("euromod") == nullptr)
            node.fail("observed_generation is euromod, but there is no euromod key.");
        return;
    }
    const InputTable table = read_table(node, reading.inputs);
    std::vector<std::string> known{wind_technology, solar_technology, other_renewables_technology};
    for (const Unit& unit : reading.system.units)
        known.push_back(unit.technology.empty() ? unit.name : unit.technology);
    for (const auto& store : market.stores) known.push_back(store.technology);
    market.observed_generation.clear();
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const std::string technology(table.text(row, table.require("technology")));
        if (std::ranges::count(known, technology) == 0) {
            reading.inputs.warn(
                table.where(row),
                fmt::format("the system has no technology {}, so this row is not compared.", technology));
        }
        market.observed_generation.push_back(
            {require_zone(market, table.text(row, table.find("zone")), table.where(row), "the row is for"),
             technology, table.number(row, table.require("energy_mwh"))});
    }
}

}  // namespace meritsweep
