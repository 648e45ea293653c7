#include <fmt/format.h>

#include <algorithm>

#include "core/names.hpp"
#include "core/text.hpp"
#include "formats/named_series.hpp"
#include "formats/sections.hpp"
#include "tabular/series/read_series.hpp"

namespace meritsweep {
namespace {

/// The column "Gas (EUR/MWh)" prices the fuel Gas.
std::string fuel_of_column(const std::string& column, const System& system) {
    const auto fuels = names_among(system.units, &Unit::fuel);
    const auto fuel = find_series_name(fuels, column);
    return fuel ? fuels[*fuel] : column;
}

void read_fuel_prices(const Node& node, SystemReading& reading) {
    auto& fuels = reading.system.fuels;
    std::vector<std::string> given;
    const auto set_price = [&](const Node& at, const std::string& name, std::vector<double> hourly) {
        if (find_name(given, name))
            at.fail(fmt::format("{} has two prices, in two spellings. Keep one.", name));
        given.push_back(name);
        std::erase_if(fuels, [&](const Fuel& fuel) { return same_name(fuel.name, name); });
        fuels.push_back({reading.fuel(name), shared_series(std::move(hourly))});
    };
    SeriesRequest request{.range = price_range, .holds_until_next = true, .unit = "$/" + reading.fuel_unit};
    if (!node.is_map() || node.find("file") != nullptr) {
        Series table = reading.series(node, request);
        for (std::size_t i = 0; i < table.names.size(); ++i)
            set_price(node, fuel_of_column(table.names[i], reading.system), std::move(table.columns[i]));
        return;
    }
    for (const auto& fuel : node.entries()) {
        request.usual_column = fuel.key;
        set_price(fuel, fuel.key,
                  fuel.is_scalar() && parse_number(fuel.text())
                      ? std::vector<double>(reading.system.timeline().hours, fuel.number(price_range))
                      : only_column(reading.series(fuel, request), fuel));
    }
}

/// A data set's fuel may lack a price, which only the models of prices then ask for.
void price_fuels(SystemReading& reading) {
    auto& fuels = reading.system.fuels;
    for (auto& unit : reading.system.units) {
        if (unit.fuel.empty()) continue;
        if (const auto fuel = std::ranges::find(fuels, unit.fuel, &Fuel::name); fuel != fuels.end()) {
            unit.fuel_price = fuel->price;
        } else if (reading.unit_places.contains(unit.name)) {
            throw InputError(
                reading.unit_places.at(unit.name),
                fmt::format("{} burns {}, but fuel_prices has no price for it.{}", unit.name, unit.fuel,
                            fuels.empty() ? " Add fuel_prices to the system file."
                                          : suggestion(unit.fuel, names_of(fuels))));
        } else {
            fuels.push_back({unit.fuel, nullptr});
        }
    }
}

void read_co2_prices(SystemReading& reading) {
    System& system = reading.system;
    if (const Node* node = reading.root.find("co2_price")) {
        system.co2_price = shared_series(node->is_scalar() && parse_number(node->text())
                                             ? std::vector(system.timeline().hours, node->number(any_amount))
                                             : only_column(reading.series(*node, {.usual_column = "co2_price",
                                                                                  .range = any_amount,
                                                                                  .holds_until_next = true,
                                                                                  .unit = "$/t"}),
                                                           *node));
    }
    std::vector<double> surcharges(system.zones.size());
    if (const Node* node = reading.root.find("co2_surcharge")) {
        for (const Node& entry : node->entries())
            surcharges[reading.require_zone(entry.key, entry.where, "co2_surcharge names")] = entry.number();
    }
    for (Unit& unit : system.units) {
        unit.co2_surcharge = surcharges[unit.zone];
        if (unit.co2_t_per_mwh != 0) unit.co2_price = system.co2_price;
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

}  // namespace

void read_prices(SystemReading& reading) {
    if (const Node* fuel_prices = reading.root.find("fuel_prices")) read_fuel_prices(*fuel_prices, reading);
    price_fuels(reading);
    read_co2_prices(reading);
    if (const Node* curve = reading.root.find("scarcity_curve"))
        reading.system.scarcity_curve = read_scarcity_curve(*curve);
}

}  // namespace meritsweep
