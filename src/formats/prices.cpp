#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/text.hpp"
#include "formats/sections.hpp"
#include "system/price_records.hpp"
#include "tabular/series/read_series.hpp"

namespace meritsweep {
namespace {

constexpr Range price_range = at_least(-1e9).up_to(1e9);

void set_fuel_price(Series& prices, const std::string& fuel, std::vector<double> hourly) {
    const auto position =
        static_cast<std::size_t>(std::ranges::find(prices.names, fuel) - prices.names.begin());
    if (position == prices.names.size()) {
        prices.names.push_back(fuel);
        prices.columns.emplace_back();
    }
    prices.columns[position] = std::move(hourly);
}

std::vector<double> only_column(Series series, const Node& reference) {
    if (series.columns.size() != 1) {
        reference.fail(
            fmt::format("{} needs one column, but the file has {}. Pick one: {{file: ..., column: ...}}.",
                        reference.key, join(series.names, ", ")));
    }
    return std::move(series.columns.front());
}

void read_fuel_prices(const Node& node, SystemReading& reading) {
    Series& prices = reading.system.fuel_prices;
    prices.timeline = reading.system.loads.front().timeline;
    SeriesRequest request{.range = price_range, .align_to = &prices.timeline, .holds_until_next = true};
    if (!node.is_map() || node.find("file") != nullptr) {
        Series table = read_series(node, reading.inputs, request);
        for (std::size_t i = 0; i < table.names.size(); ++i) {
            set_fuel_price(prices, table.names[i], std::move(table.columns[i]));
        }
        return;
    }
    for (const auto& fuel : node.entries()) {
        request.usual_column = fuel.key;
        set_fuel_price(prices, fuel.key,
                       fuel.is_scalar() && parse_number(fuel.text())
                           ? std::vector<double>(prices.timeline.hours, fuel.number(price_range))
                           : only_column(read_series(fuel, reading.inputs, request), fuel));
    }
}

void set_mean_costs(SystemReading& reading) {
    const Series& prices = reading.system.fuel_prices;
    std::vector<double> means;
    means.reserve(prices.columns.size());
    for (const auto& hourly : prices.columns) {
        means.push_back(std::accumulate(hourly.begin(), hourly.end(), 0.0) /
                        static_cast<double>(hourly.size()));
    }
    for (auto& unit : reading.system.units) {
        if (unit.fuel.empty()) continue;
        if (const auto fuel = std::ranges::find(prices.names, unit.fuel); fuel != prices.names.end()) {
            unit.cost_per_mwh =
                unit.heat_rate * means[static_cast<std::size_t>(fuel - prices.names.begin())] +
                unit.vom_per_mwh;
        } else if (reading.units_table) {
            reading.units_table->fail(
                unit.row,
                fmt::format("{} burns {}, but fuel_prices has no price for it.{}", unit.name, unit.fuel,
                            prices.empty() ? " Add fuel_prices to the system file."
                                           : suggestion(unit.fuel, prices.names)));
        }
    }
}

std::vector<ScarcityStep> read_scarcity_curve(const Node& node) {
    constexpr std::size_t most_steps = 50;
    auto items = node.items();
    if (items.size() > most_steps) {
        node.fail(fmt::format("scarcity_curve has {} steps, but the limit is {}.", items.size(), most_steps));
    }
    for (const auto& item : items) item.allow_keys({"reserve_mw", "adder"});
    const auto step_of = [](const Node& item) {
        return ScarcityStep{item.at("reserve_mw").number(above(0).up_to(1e9)),
                            item.at("adder").number(at_least(0).up_to(1e12))};
    };
    std::ranges::stable_sort(items, std::greater(),
                             [&](const Node& item) { return step_of(item).reserve_mw; });
    std::vector<ScarcityStep> curve;
    for (const auto& item : items) {
        const ScarcityStep step = step_of(item);
        if (!curve.empty() && step.reserve_mw == curve.back().reserve_mw) {
            item.fail(fmt::format("reserve_mw {} has two steps. Keep one.", format_number(step.reserve_mw)));
        }
        if (!curve.empty() && step.adder < curve.back().adder) {
            item.fail(
                fmt::format("adder is {} below {} MW, but {} below {} MW. It must rise as reserves fall.",
                            format_number(step.adder), format_number(step.reserve_mw),
                            format_number(curve.back().adder), format_number(curve.back().reserve_mw)));
        }
        curve.push_back(step);
    }
    return curve;
}

std::vector<double> read_observed_price(const Node& node, SystemReading& reading) {
    auto prices = only_column(read_series(node, reading.inputs,
                                          {.usual_column = "price",
                                           .range = price_range,
                                           .align_to = &reading.system.loads.front().timeline,
                                           .gaps_allowed = true}),
                              node);
    if (std::ranges::all_of(prices, [](double price) { return std::isnan(price); })) {
        node.fail("observed_price has no price for any hour of the load. Check its times and its column.");
    }
    return prices;
}

void read_prices(SystemReading& reading) {
    if (const Node* fuel_prices = reading.root.find("fuel_prices")) read_fuel_prices(*fuel_prices, reading);
    set_mean_costs(reading);
    const Node* curve = reading.root.find("scarcity_curve");
    const Node* observed = reading.root.find("observed_price");
    if (curve == nullptr && observed == nullptr) return;
    PriceRecords records;
    if (curve != nullptr) records.scarcity_curve = read_scarcity_curve(*curve);
    if (observed != nullptr) records.observed = read_observed_price(*observed, reading);
    reading.system.prices = std::make_shared<const PriceRecords>(std::move(records));
}

}  // namespace

SystemSection prices_section() {
    return {
        {{"fuel_prices", "A series with a column for each fuel, or a number or series by the fuel's name."},
         {"scarcity_curve",
          "Steps of reserve_mw and adder: what is added to the price when reserves are lower."},
         {"observed_price", "A series of the market's own prices, for production_cost to compare with."}},
        read_prices};
}

}  // namespace meritsweep
