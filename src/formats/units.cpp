#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "core/text.hpp"
#include "formats/sections.hpp"
#include "formats/unit_fields.hpp"
#include "formats/unit_outages.hpp"

namespace meritsweep {
namespace {

constexpr std::size_t most_units = 100000;
constexpr Range megawatts = at_least(0).up_to(1e9);
constexpr Range money = at_least(-1e12).up_to(1e12);
constexpr Range share = at_least(0).up_to(1);

/// One row of the table of units. Of two ways to give a value, the more specific source wins.
struct UnitRow {
    const InputTable& table;
    const UnitFields& fields;
    std::size_t row;

    FieldSource source(const std::string& field) const { return fields.source(row, field); }
    std::string text(const std::string& field) const { return fields.text(row, field); }
    std::optional<double> number(const std::string& field, const Range& range) const {
        return fields.number(row, field, range);
    }
    [[noreturn]] void fail(const std::string& cause) const { table.fail(row, cause); }
};

void read_cost(const UnitRow& row, Unit& unit, SystemReading& reading) {
    const FieldSource by_fuel = std::max(row.source("fuel"), row.source("heat_rate"));
    const FieldSource whole = row.source("cost_per_mwh");
    if (by_fuel < whole) {
        unit.fuel = row.text("fuel");
        unit.heat_rate = row.number("heat_rate", at_least(0).up_to(1e6)).value_or(0);
        unit.vom_per_mwh = row.number("vom_per_mwh", money).value_or(0);
        return;
    }
    const auto cost = row.number("cost_per_mwh", money);
    if (!cost) {
        if (row.source("fuel") == row.source("heat_rate")) row.fields.require("cost_per_mwh");
        row.fail(fmt::format("{} has no cost. Give cost_per_mwh, or both fuel and heat_rate.", unit.name));
    }
    unit.cost_per_mwh = *cost;
    if (by_fuel == whole && reading.root.find("fuel_prices") != nullptr) {
        reading.inputs.warn(
            row.table.where(row.row),
            fmt::format("{} has cost_per_mwh as well as a fuel and heat_rate. cost_per_mwh is "
                        "used; leave it empty to follow the fuel price.",
                        unit.name));
    }
}

OutageFigures outage_figures(const UnitRow& row) {
    const Range hours = at_least(0).up_to(1e15);
    OutageFigures figures{row.number("forced_outage_rate", share), row.number("mttf_h", hours),
                          row.number("mttr_h", hours)};
    if (row.source("forced_outage_rate") < row.source("mttf_h")) figures.mttf_h.reset();
    if (figures.mttr_h && row.source("mttf_h") < row.source("forced_outage_rate")) figures.rate.reset();
    return figures;
}

double must_run_mw(const UnitRow& row, const Unit& unit) {
    if (row.source("must_run_share") < row.source("must_run_mw")) {
        return row.number("must_run_share", share).value_or(0) * unit.capacity_mw;
    }
    const double output_mw = row.number("must_run_mw", megawatts).value_or(0);
    if (output_mw > unit.capacity_mw) {
        row.fail(fmt::format("must_run_mw is {}, but it cannot exceed the capacity of {}, {} MW.",
                             format_number(output_mw), unit.name, format_number(unit.capacity_mw)));
    }
    return output_mw;
}

Unit read_unit(const UnitRow& row, const std::set<std::string>& with_states, SystemReading& reading) {
    Unit unit{.name = row.text("name"), .row = row.row};
    if (unit.name.empty()) row.fail("name is empty, but every unit needs one.");
    const auto capacity_mw = row.number("capacity_mw", megawatts);
    if (!capacity_mw) row.fail(fmt::format("capacity_mw is empty, but {} needs a number from 0.", unit.name));
    unit.capacity_mw = *capacity_mw;
    read_cost(row, unit, reading);
    const OutageFigures figures = outage_figures(row);
    if (with_states.contains(unit.name)) {
        unit.mttr_h = figures.mttr_h.value_or(0);
    } else {
        set_outages(unit, figures, row.table.where(row.row), reading.inputs);
    }
    unit.technology = row.text("technology");
    unit.owner = row.text("owner");
    unit.zone = row.text("zone");
    unit.flexible = row.fields.flag(row.row, "flexible").value_or(true);
    unit.must_run_mw = must_run_mw(row, unit);
    return unit;
}

std::size_t read_count(const UnitRow& row, std::size_t units_so_far) {
    const double count = row.number("count", {}).value_or(1);
    if (count < 0 || count != std::trunc(count)) row.fail(out_of_range("count", count, at_least(0), true));
    if (count > static_cast<double>(most_units - units_so_far)) {
        row.fail(
            fmt::format("count is {}, which takes the fleet past the limit of {} units. Join small units "
                        "into larger ones.",
                        format_number(count), with_commas(most_units)));
    }
    return static_cast<std::size_t>(count);
}

void read_fleet(const Node& reference, const std::set<std::string>& with_states, SystemReading& reading) {
    auto& units = reading.system.units;
    if (!units.empty()) reference.fail("units is given beside a data set that has its own. Leave one out.");
    const InputTable& table = reading.units_table.emplace(read_units_table(reference, reading.inputs));
    if (table.rows() == 0)
        throw InputError(table.header_location(), "there are no units. Add a row for each.");
    const UnitFields fields(table, reference);
    fields.require("name");
    fields.require("capacity_mw");
    std::map<std::string, std::size_t> row_of_name;
    for (std::size_t index = 0; index < table.rows(); ++index) {
        const UnitRow row{table, fields, index};
        Unit unit = read_unit(row, with_states, reading);
        if (const auto [first, is_new] = row_of_name.emplace(unit.name, index); !is_new) {
            row.fail(
                fmt::format("the name {} is already on line {}. Give each row a name of its own, or one row "
                            "a count.",
                            unit.name, table.where(first->second).line));
        }
        for (const std::size_t count = read_count(row, units.size()); unit.copy < count; ++unit.copy) {
            units.push_back(unit);
        }
    }
    if (units.empty()) throw InputError(table.header_location(), "every count is 0, so there are no units.");
}

void read_units(SystemReading& reading) {
    System& system = reading.system;
    std::optional<InputTable> states;
    std::set<std::string> with_states;
    if (const Node* reference = reading.root.find("unit_states")) {
        const InputTable& table = states.emplace(read_table(*reference, reading.inputs));
        const std::size_t name = table.require("unit");
        for (std::size_t row = 0; row < table.rows(); ++row) with_states.emplace(table.text(row, name));
    }
    if (system.units.empty() || reading.root.find("units") != nullptr) {
        read_fleet(reading.root.at("units"), with_states, reading);
    }
    if (states) read_unit_states(*states, system.units);
    if (const Node* reference = reading.root.find("planned_outages")) {
        const InputTable table = read_table(*reference, reading.inputs);
        read_planned_outages(table, system.loads.front().timeline, system.units);
        table.warn_of_misspelt_columns(reading.inputs);
    }
}

}  // namespace

SystemSection units_section() {
    return {{{"units",
              "The table of generating units; columns, defaults and technologies adapt a published one."},
             {"unit_states", "A table of unit, capacity_mw and probability, for units with several states."},
             {"planned_outages", "A table of unit, and first_hour and last_hour or first_day and last_day."}},
            read_units};
}

}  // namespace meritsweep
