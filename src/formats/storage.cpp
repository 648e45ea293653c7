#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <string>

#include "core/names.hpp"
#include "formats/named_series.hpp"
#include "formats/network_tables.hpp"
#include "formats/unit_outages.hpp"

namespace meritsweep {
namespace {

Storage read_store(const InputRow& row, const NameIndex& buses, SystemReading& reading) {
    Storage store{.name = row.text(store_columns.name)};
    if (store.name.empty()) row.fail("name is empty, but every store needs one.");
    if (const std::string technology = row.text(store_columns.technology); !technology.empty())
        store.technology = reading.technology(technology);
    store.bus = named_bus(row, store_columns.bus, buses, store.name);
    const std::string zone = row.text(store_columns.zone);
    store.zone = store.bus && zone.empty() ? reading.system.buses[*store.bus].zone
                                           : reading.zone_of(zone, row.where(), store.name);
    store.turbine_mw = row.number(store_columns.turbine_mw);
    store.pump_mw = row.optional_number(store_columns.pump_mw).value_or(0);
    store.energy_mwh = row.number(store_columns.energy_mwh);

    // Tables often give a reservoir without pumps an efficiency of 0.
    InputColumn efficiency = store_columns.efficiency;
    efficiency.range.low_included = store.pump_mw == 0;
    store.efficiency = row.optional_number(efficiency).value_or(1);
    if (store.efficiency == 0) store.efficiency = 1;

    store.initial_mwh = row.optional_number(store_columns.initial_mwh).value_or(0);
    if (store.initial_mwh > store.energy_mwh) {
        row.fail(fmt::format(
            "initial_mwh is {}, but {} holds at most {} (energy_mwh). Lower the one or raise the other.",
            store.initial_mwh, store.name, store.energy_mwh));
    }
    if (const OutageFigures figures = outage_figures_in(row, store_columns); !figures.is_empty())
        store.failures = failures_of(store.name, "store", figures, row.where(), reading.inputs);
    return store;
}

void read_stores(const Node& reference, SystemReading& reading) {
    const InputTable table = read_table(reference, reading.inputs);
    const NameIndex buses = index_of(reading.system.buses, "bus");
    std::map<std::string, int> lines;
    for (const auto& store : reading.system.storage) lines.emplace(store.name, 0);
    for (std::size_t row = 0; row < table.rows(); ++row) {
        Storage store = read_store({table, row}, buses, reading);
        if (const auto [first, is_new] = lines.emplace(store.name, table.where(row).line); !is_new) {
            table.fail(
                row, fmt::format("there is already a store called {}{}. Give each its own name.", store.name,
                                 first->second > 0 ? fmt::format(", on line {}", first->second) : ""));
        }
        reading.system.storage.push_back(std::move(store));
    }
    table.warn_of_misspelt_columns(reading.inputs);
}

}  // namespace

void read_storage(SystemReading& reading) {
    if (const Node* reference = reading.root.find("storage")) read_stores(*reference, reading);
    const Node* inflow = reading.root.find("inflow");
    if (inflow == nullptr) return;
    auto& stores = reading.system.storage;
    const Series series = read_named_columns(*inflow, reading, any_amount, "MWh", names_of(stores), "store");
    for (std::size_t i = 0; i < series.names.size(); ++i)
        std::ranges::find(stores, series.names[i], &Storage::name)->inflow_mwh = series.columns[i];
}

}  // namespace meritsweep
