#include <fmt/core.h>

#include <map>

#include "formats/sections.hpp"

namespace meritsweep {
namespace {

Storage read_store(const InputTable& table, std::size_t row) {
    Storage store{.name = std::string(table.text(row, table.require("name"))),
                  .zone = std::string(table.text(row, table.find("zone"))),
                  .where = table.where(row)};
    if (store.name.empty()) table.fail(row, "name is empty, but every store needs one.");
    store.turbine_mw = table.number(row, table.require("turbine_mw"), at_least(0));
    store.pump_mw = table.optional_number(row, table.require("pump_mw"), at_least(0)).value_or(0);
    store.energy_mwh = table.number(row, table.require("energy_mwh"), at_least(0));
    // Tables often give a reservoir without pumps an efficiency of 0.
    const Range efficiencies = store.pump_mw > 0 ? above(0).up_to(1) : at_least(0).up_to(1);
    store.efficiency = table.optional_number(row, table.find("efficiency"), efficiencies).value_or(1);
    if (store.efficiency == 0) store.efficiency = 1;
    store.initial_mwh = table.optional_number(row, table.find("initial_mwh"), at_least(0)).value_or(0);
    if (store.initial_mwh > store.energy_mwh) {
        table.fail(row,
                   fmt::format("initial_mwh is {}, but {} holds at most {} (energy_mwh). Lower the one or "
                               "raise the other.",
                               store.initial_mwh, store.name, store.energy_mwh));
    }
    return store;
}

void read_storage(SystemReading& reading) {
    const Node* reference = reading.root.find("storage");
    if (reference == nullptr) return;
    const InputTable table = read_table(*reference, reading.inputs);
    std::map<std::string, Location> named_at;
    for (const auto& store : reading.system.storage) named_at.emplace(store.name, store.where);
    for (std::size_t row = 0; row < table.rows(); ++row) {
        Storage store = read_store(table, row);
        const auto [first, is_new] = named_at.emplace(store.name, store.where);
        if (!is_new) {
            const Location& other = first->second;
            table.fail(
                row,
                fmt::format("there is already a store called {}{}. Give each its own name.", store.name,
                            other.file == store.where.file ? fmt::format(", on line {}", other.line) : ""));
        }
        reading.system.storage.push_back(std::move(store));
    }
    table.warn_of_misspelt_columns(reading.inputs);
}

}  // namespace

SystemSection storage_section() {
    return {
        {{"storage",
          "The table of stores: name, turbine_mw, pump_mw and energy_mwh; optionally zone, efficiency (of "
          "pumping, default 1) and initial_mwh (default 0)."}},
        read_storage};
}

}  // namespace meritsweep
