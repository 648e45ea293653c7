#include <fmt/core.h>

#include <algorithm>

#include "core/text.hpp"
#include "formats/sections.hpp"
#include "formats/zonal_observations.hpp"
#include "formats/zones.hpp"
#include "tabular/series/read_series.hpp"

namespace meritsweep {
namespace {

constexpr Range zonal_amounts = at_least(0).up_to(1e12);

Series read_for_load_hours(const Node& node, SystemReading& reading, SeriesRequest request) {
    request.align_to = &reading.system.loads.front().timeline;
    return read_series(node, reading.inputs, request);
}

/// A series whose every column is among `known`.
Series read_named_columns(const Node& node, SystemReading& reading, Range range,
                          std::vector<std::string> known, const std::string& subject) {
    Series series = read_for_load_hours(node, reading, {.range = range});
    std::erase(known, "");
    std::ranges::sort(known);
    known.erase(std::unique(known.begin(), known.end()), known.end());
    for (const auto& name : series.names) {
        if (std::ranges::count(known, name) > 0) continue;
        node.fail(fmt::format("{} has a column {}, but the system has no {} of that name.{}", node.key, name,
                              subject, suggestion(name, known)));
    }
    return series;
}

void read_unit_columns(SystemReading& reading, ZonalMarket& market) {
    for (const Unit& unit : reading.system.units) {
        market.unit_rows.resize(std::max(market.unit_rows.size(), unit.row + 1));
        if (!reading.units_table) continue;
        const InputTable& table = *reading.units_table;
        market.unit_rows[unit.row].co2_t_per_mwh =
            table.optional_number(unit.row, table.find("co2_t_per_mwh"), at_least(-10).up_to(10)).value_or(0);
    }
}

void read_store_columns(SystemReading& reading, ZonalMarket& market) {
    const auto& storage = reading.system.storage;
    market.stores.resize(storage.size(), {.technology = "storage"});
    const Node* node = reading.root.find("storage");
    if (node == nullptr) return;
    const InputTable table = read_table(*node, reading.inputs);
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const auto technology = table.text(row, table.find("technology"));
        if (!technology.empty()) market.stores[storage.size() - table.rows() + row].technology = technology;
    }
}

void check_columns_are_zones(const ZonalMarket& market, const Series& series, const Location& where,
                             const std::string& subject) {
    // Where nothing names a zone, the columns are plants or regions within the one.
    if (market.zones.size() == 1 && (series.names.size() == 1 || market.zones.front().name == unnamed_zone))
        return;
    for (const auto& name : series.names) require_zone(market, name, where, subject + " has a column for");
}

/// Throws InputError for whatever is in no zone of the load.
void place_in_zones(const SystemReading& reading, ZonalMarket& market) {
    const System& system = reading.system;
    const auto place_of = [&](const char* key) {
        const Node* node = reading.root.find(key);
        return node != nullptr ? node->where : system.where;
    };
    for (const Unit& unit : system.units) {
        const Location where = reading.units_table ? reading.units_table->where(unit.row) : system.where;
        market.unit_rows[unit.row].zone = require_zone(market, unit.zone, where, unit.name + " is in");
        if (!unit.fuel.empty() && system.fuel_prices.find(unit.fuel) == nullptr) {
            throw InputError(
                place_of("fuel_prices"),
                fmt::format("{} burns {}, but fuel_prices has no price for it.", unit.name, unit.fuel));
        }
    }
    for (std::size_t i = 0; i < system.storage.size(); ++i) {
        const Storage& store = system.storage[i];
        market.stores[i].zone = require_zone(market, store.zone, store.where, store.name + " is in");
    }
    check_columns_are_zones(market, system.wind, place_of("renewables"), "wind");
    check_columns_are_zones(market, system.solar, place_of("renewables"), "solar");
    check_columns_are_zones(market, system.other_renewables, place_of("renewables"), "other");
    for (const Load& load : system.loads) {
        const Load& first = system.loads.front();
        const bool same_zones =
            market.zones.size() == 1 || std::ranges::is_permutation(load.by_zone.names, first.by_zone.names);
        if (!same_zones || load.timeline.hours != first.timeline.hours) {
            throw InputError(place_of("loads"), fmt::format("{} must have the same zones and hours as {}.",
                                                            load.name, first.name));
        }
    }
}

Link read_link(const InputTable& table, std::size_t row, const ZonalMarket& market, std::size_t hours) {
    const auto from = table.text(row, table.require("from"));
    const auto to = table.text(row, table.require("to"));
    Link link{
        .name = std::string(table.text(row, table.find("name"))),
        .from = require_zone(market, from, table.where(row), "the link comes from"),
        .to = require_zone(market, to, table.where(row), "the link goes to"),
        .loss = table.optional_number(row, table.find("loss"), at_least(0).below(1)).value_or(0),
        .capacity_mw = std::vector(hours, table.number(row, table.require("capacity_mw"), zonal_amounts))};
    if (link.from == link.to)
        table.fail(row, fmt::format("the link goes from {} to itself. Name two zones.", from));
    if (link.name.empty()) link.name = fmt::format("{}-{}", from, to);
    if (std::ranges::count(market.links, link.name, &Link::name) > 0) {
        table.fail(
            row, fmt::format("there is already a link {}. Swap from and to for the other direction, or give "
                             "parallel links a name each.",
                             link.name));
    }
    return link;
}

void read_links(const Node& node, SystemReading& reading, ZonalMarket& market) {
    const InputTable table = read_table(node, reading.inputs);
    const std::size_t first = market.links.size();
    for (std::size_t row = 0; row < table.rows(); ++row) {
        market.links.push_back(read_link(table, row, market, reading.system.loads.front().timeline.hours));
    }
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const Link& link = market.links[first + row];
        const auto returns = [&](const Link& other) {
            return other.from == link.to && other.to == link.from;
        };
        if (std::ranges::any_of(market.links, returns)) continue;
        reading.inputs.warn(
            table.where(row),
            fmt::format("power can flow from {} to {}, but not back. A link needs a row for each "
                        "direction; one of 0 MW ends this warning.",
                        market.zones[link.from].name, market.zones[link.to].name));
    }
    table.warn_of_misspelt_columns(reading.inputs);
}

void read_link_capacity(const Node& node, SystemReading& reading, ZonalMarket& market) {
    std::vector<std::string> names;
    for (const Link& link : market.links) names.push_back(link.name);
    const Series series = read_named_columns(node, reading, zonal_amounts, names, "link");
    for (Link& link : market.links) {
        if (const auto* capacity = series.find(link.name)) link.capacity_mw = *capacity;
    }
}

void read_inflow(const Node& node, SystemReading& reading, ZonalMarket& market) {
    std::vector<std::string> names;
    for (const Storage& store : reading.system.storage) names.push_back(store.name);
    const Series series = read_named_columns(node, reading, zonal_amounts, names, "store");
    for (std::size_t i = 0; i < names.size(); ++i) {
        if (const auto* inflow = series.find(names[i])) market.stores[i].inflow_mwh = *inflow;
    }
}

void read_availability(const Node& node, SystemReading& reading, ZonalMarket& market) {
    std::vector<std::string> names;
    for (const Unit& unit : reading.system.units) names.insert(names.end(), {unit.name, unit.technology});
    const Series series =
        read_named_columns(node, reading, at_least(0).up_to(1), names, "unit or technology");
    for (const Unit& unit : reading.system.units) {
        const auto* shares = series.find(unit.name);
        if (shares == nullptr) shares = series.find(unit.technology);
        if (shares != nullptr) market.unit_rows[unit.row].availability = *shares;
    }
}

void read_must_run(const Node& node, SystemReading& reading, ZonalMarket& market) {
    std::vector<std::string> names;
    for (const Unit& unit : reading.system.units) names.push_back(unit.name);
    const Series series = read_named_columns(node, reading, zonal_amounts, names, "unit");
    for (const Unit& unit : reading.system.units) {
        const auto* must_run = series.find(unit.name);
        if (must_run == nullptr) continue;
        if (const double highest = std::ranges::max(*must_run); highest > unit.capacity_mw) {
            // Reading the one column again, against its own limit, finds the line.
            read_for_load_hours(node, reading,
                                {.usual_column = unit.name, .range = at_least(0).up_to(unit.capacity_mw)});
            node.fail(fmt::format("must_run reaches {} MW for {}, but its capacity is {} MW.", highest,
                                  unit.name, unit.capacity_mw));
        }
        market.unit_rows[unit.row].must_run_mw = *must_run;
    }
}

void read_co2_price(const Node& node, SystemReading& reading, ZonalMarket& market) {
    if (node.is_scalar() && parse_number(node.text())) {
        market.co2_price.assign(reading.system.loads.front().timeline.hours, node.number(zonal_amounts));
        return;
    }
    Series series = read_for_load_hours(
        node, reading, {.usual_column = "co2_price", .range = zonal_amounts, .holds_until_next = true});
    if (series.names.size() != 1) {
        node.fail(fmt::format("co2_price takes one column. Name it, as in {{file: ..., column: ...}}: {}.",
                              one_of(series.names)));
    }
    market.co2_price = std::move(series.columns.front());
}

void read_co2_surcharge(const Node& node, SystemReading& /*reading*/, ZonalMarket& market) {
    for (const Node& entry : node.entries()) {
        market.zones[require_zone(market, entry.key, entry.where, "co2_surcharge names")].co2_surcharge =
            entry.number();
    }
}

struct ZonalKey {
    const char* name;
    void (*read)(const Node&, SystemReading&, ZonalMarket&);
    const char* help;
};

constexpr ZonalKey zonal_keys[]{
    {"links", read_links,
     "The table of links between zones: from, to, capacity_mw, loss; a row per direction."},
    {"link_capacity", read_link_capacity,
     "A series in MW with a column per link (FROM-TO), in place of its capacity_mw."},
    {"inflow", read_inflow, "A series in MWh with a column per store."},
    {"availability", read_availability,
     "For zonal: a series of shares of capacity, with a column per unit or technology."},
    {"must_run", read_must_run,
     "For zonal: a series in MW with a column per unit, in place of its must_run_mw."},
    {"co2_price", read_co2_price, "For zonal: a number or a series, paid on each unit's co2_t_per_mwh."},
    {"co2_surcharge", read_co2_surcharge, "For zonal: what some zones add to the CO₂ price, by zone."},
    {"zone_prices", read_zone_prices,
     "Observed prices with a column per zone: a series, or hourly and daily series."},
    {"observed_generation", read_observed_generation,
     "A table of zone, technology and energy_mwh over all hours, or euromod."}};

void read_zonal(SystemReading& reading) {
    System& system = reading.system;
    ZonalMarket market = system.zonal ? *system.zonal : market_of_load_zones(system);
    read_unit_columns(reading, market);
    read_store_columns(reading, market);
    try {
        place_in_zones(reading, market);
    } catch (const InputError& misfit) {
        market.misfit = misfit;
    }
    for (const ZonalKey& key : zonal_keys) {
        if (const Node* node = reading.root.find(key.name)) key.read(*node, reading, market);
    }
    system.zonal = std::make_shared<const ZonalMarket>(std::move(market));
}

}  // namespace

SystemSection zonal_section() {
    SystemSection section{.read = read_zonal};
    for (const ZonalKey& key : zonal_keys) section.keys.push_back({key.name, key.help});
    return section;
}

}  // namespace meritsweep
