#include "formats/read_system.hpp"

#include <filesystem>

#include "core/fields.hpp"
#include "core/names.hpp"
#include "formats/base_system.hpp"
#include "formats/sections.hpp"

namespace meritsweep {
namespace {

void read_basics(SystemReading& reading) {
    System& system = reading.system;
    system.where = {reading.root.where.file, 0};
    const Node* name = reading.root.find("name");
    system.name = name != nullptr ? name->text() : std::filesystem::path(system.where.file).stem().string();
    if (const Node* currency = reading.root.find("currency")) system.currency = currency->text();
    if (const Node* backstop = reading.root.find("backstop")) {
        system.backstop.price = backstop->at("price").number(at_least(0));
        if (const Node* capacity = backstop->find("capacity_mw")) {
            system.backstop.capacity_mw = capacity->number(at_least(0));
        }
    }
}

void check_keys(const Node& map, const std::vector<SystemKey>& keys) {
    map.allow_keys(names_of(keys));
    for (const auto& key : keys) {
        // A load says for itself what is wrong with it.
        if (const Node* entry = map.find(key.name);
            entry != nullptr && !key.keys.empty() && key.name != "load")
            check_keys(*entry, key.keys);
    }
}

}  // namespace

const std::vector<SystemKey>& system_keys() {
    static const std::vector<SystemKey> keys{
        {"name", "The system's name, for reports."},
        {"based_on", "Another system file, whose keys this one adds to or replaces."},
        {"currency", "The sign of the currency that costs are in, for axes. Default: $."},
        {"units",
         "The table of generating units; join, columns, defaults and technologies adapt a published one.",
         joined({listed_columns(unit_columns), listed_columns(operation_columns)})},
        {"unit_states", "A table for units with several states, in place of their outage rates.",
         listed_columns(state_columns)},
        {"planned_outages", "A table of the times when units are out for maintenance.",
         listed_columns(planned_columns)},
        {"availability", "A series of shares of capacity, with a column per unit or technology."},
        {"outage_rates",
         "A series of outage rates with a column per unit or technology; or by_temperature, a table of them, "
         "and temperature, a series."},
        {"must_run", "A series in MW with a column per unit, in place of its must_run_mw."},
        {"load", "The load: a profile, a series, or a fit to a history.", {}, load_keys()},
        {"loads", "Several loads by name, chosen with load_case."},
        {"renewables",
         "Series in MW, with a column per zone or plant.",
         {},
         {{"wind", "Wind output."},
          {"solar", "Solar output."},
          {"other", "Run-of-river and the like, which no parameter scales."}}},
        {"weather_years",
         "Years by name, each with any of load, wind, solar, other, temperature, scale and weight; or those "
         "series once, "
         "with a column for each year and, if there are zones, a file for each zone."},
        {"backstop",
         "What serves load that the units cannot: imports, or lost load.",
         {},
         {{"price", "Per MWh. Without a backstop: 10,000."},
          {"capacity_mw", "Added to the fleet's in the backstop's Cournot markup. Default: 0."}}},
        {"fuel_prices", "A series with a column for each fuel, or a number or series by the fuel's name."},
        {"co2_price", "A number or a series, paid on each unit's co2_t_per_mwh."},
        {"co2_surcharge", "What some zones add to the CO₂ price, by zone."},
        {"scarcity_curve",
         "Steps of reserve_mw and adder: what is added to the price when reserves are lower."},
        {"storage", "The table of batteries, pumped stores and reservoirs.", listed_columns(store_columns)},
        {"inflow", "A series in MWh with a column per store."},
        {"links", "The table of links between zones, with a row for each direction.",
         listed_columns(link_columns)},
        {"link_capacity", "A series in MW with a column per link (FROM-TO), in place of its capacity_mw."},
        {"network",
         "Buses and lines, and what else a unit commitment reads.",
         {},
         {{"buses", "The table of buses.", listed_columns(bus_columns)},
          {"lines", "The table of lines between them.", listed_columns(line_columns)},
          {"plants", "A table that places the columns of the renewable series.",
           listed_columns(plant_columns)},
          {"cost_curves", "A table of the points of some units' convex cost curves.",
           listed_columns(curve_columns)},
          {"reserve", "A series of spinning reserve in MW."},
          {"actual", "load, wind, solar and other: the series that came true."},
          {"scenarios",
           "load, wind, solar and other: tables of scenario, hour, and a column per zone or plant."}}},
        {"observed_price", "A series of the market's own prices, for the price models to be compared with."},
        {"zone_prices", "Observed prices with a column per zone: a series, or hourly and daily series."},
        {"observed_generation", "A table of what each technology made, or euromod.",
         listed_columns(generation_columns)},
        {"rts_gmlc",
         "In place of units and load: the path of a folder that holds RTS_Data/ as published, and the unit "
         "types to do without."},
        {"euromod",
         "In place of units: the path of EuroMod's input folder, the year, and the infeed series."}};
    return keys;
}

System read_system(const Node& root, Inputs& inputs) {
    const Node whole = with_base_system(root, inputs);
    check_keys(whole, system_keys());
    SystemReading reading{whole, inputs};
    for (const auto read : {read_basics, read_rts_gmlc, read_loads, read_euromod, read_buses_and_lines,
                            read_units, read_unit_series, read_prices, read_storage, read_outcomes_and_plants,
                            read_weather_years, read_links, read_observations})
        read(reading);
    return std::move(reading.system);
}

}  // namespace meritsweep
