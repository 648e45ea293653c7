#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/text.hpp"
#include "formats/sections.hpp"
#include "formats/unit_fields.hpp"
#include "formats/unit_operation.hpp"
#include "formats/unit_outages.hpp"
#include "tabular/table/cells.hpp"

namespace meritsweep {
namespace {

constexpr std::size_t most_units = 100000;

void read_cost(const UnitRow& row, Unit& unit, SystemReading& reading) {
    const FieldSource by_fuel = std::max(row.source(unit_columns.fuel), row.source(unit_columns.heat_rate));
    const FieldSource whole = row.source(unit_columns.cost_per_mwh);
    if (by_fuel < whole) {
        unit.fuel = reading.fuel(row.text(unit_columns.fuel));
        unit.heat_rate = row.number(unit_columns.heat_rate).value_or(0);
        unit.cost_per_mwh = row.number(unit_columns.vom_per_mwh).value_or(0);
        return;
    }
    const auto cost = row.number(unit_columns.cost_per_mwh);
    if (!cost) {
        if (row.source(unit_columns.fuel) == row.source(unit_columns.heat_rate))
            row.fields.require(unit_columns.cost_per_mwh);
        row.fail(fmt::format("{} has no cost. Give cost_per_mwh, or both fuel and heat_rate.", unit.name));
    }
    unit.cost_per_mwh = *cost;
    if (by_fuel == whole && reading.root.find("fuel_prices") != nullptr) {
        reading.inputs.warn(
            row.where(), fmt::format("{} has cost_per_mwh as well as a fuel and heat_rate. cost_per_mwh is "
                                     "used; leave it empty to follow the fuel price.",
                                     unit.name));
    }
}

OutageFigures outage_figures(const UnitRow& row) {
    OutageFigures figures{row.number(unit_columns.forced_outage_rate), row.number(unit_columns.mttf_h),
                          row.number(unit_columns.mttr_h)};
    if (row.source(unit_columns.forced_outage_rate) < row.source(unit_columns.mttf_h)) figures.mttf_h.reset();
    if (figures.mttr_h && row.source(unit_columns.mttf_h) < row.source(unit_columns.forced_outage_rate))
        figures.rate.reset();
    return figures;
}

double must_run_mw(const UnitRow& row, const Unit& unit) {
    if (row.source(unit_columns.must_run_share) < row.source(unit_columns.must_run_mw)) {
        return row.number(unit_columns.must_run_share).value_or(0) * unit.capacity_mw;
    }
    const double output_mw = row.number(unit_columns.must_run_mw).value_or(0);
    if (output_mw > unit.capacity_mw) {
        row.fail(fmt::format("must_run_mw is {}, but it cannot exceed the capacity of {}, {} MW.",
                             format_number(output_mw), unit.name, format_number(unit.capacity_mw)));
    }
    return output_mw;
}

Unit read_unit(const UnitRow& row, const std::set<std::string>& with_states, SystemReading& reading) {
    Unit unit{.name = row.text(unit_columns.name), .row = row.row};
    const auto capacity_mw = row.number(unit_columns.capacity_mw);
    if (!capacity_mw) row.fail(fmt::format("capacity_mw is empty, but {} needs a number from 0.", unit.name));
    unit.capacity_mw = *capacity_mw;
    read_cost(row, unit, reading);
    const OutageFigures figures = outage_figures(row);
    if (with_states.contains(unit.name)) {
        unit.mttr_h = figures.mttr_h.value_or(0);
    } else if (!figures.rate && !figures.mttf_h && reading.root.find("outage_rates") != nullptr) {
        unit.mttr_h = figures.mttr_h.value_or(0);
        reading.unrated_units.insert(unit.name);
    } else {
        set_outages(unit, figures, row.where(), reading.inputs);
    }
    unit.technology = reading.technology(row.text(unit_columns.technology));
    // Otherwise all units whose owner is unknown would be one large firm.
    if (const std::string owner = row.text(unit_columns.owner); !marks_a_gap(owner))
        unit.owner = reading.owner(owner);
    unit.co2_t_per_mwh = row.number(unit_columns.co2_t_per_mwh).value_or(0);
    unit.flexible = row.flag(unit_columns.flexible).value_or(true);
    unit.must_run_mw = must_run_mw(row, unit);
    return unit;
}

/// Its zone is the one that it names, or else its bus's.
void place(const UnitRow& row, const NameIndex& buses, Unit& unit, SystemReading& reading) {
    const System& system = reading.system;
    const std::string zone = row.text(unit_columns.zone);
    const std::string bus = row.text(unit_columns.bus);
    if (!system.buses.empty()) unit.bus = buses.at(bus.empty() ? zone : bus, row.where(), unit.name);
    const bool names_a_zone =
        reading.find_zone(zone) || (!bus.empty() && system.zones.front().name == unnamed_zone);
    const bool by_bus = !system.buses.empty() && (zone.empty() || !names_a_zone);
    unit.zone = by_bus ? system.buses[unit.bus].zone : reading.zone_of(zone, row.where(), unit.name);
}

std::size_t read_count(const UnitRow& row, std::size_t units_so_far) {
    const double count = row.number(unit_columns.count, Range()).value_or(1);
    if (count < 0 || count != std::trunc(count)) row.fail(out_of_range("count", count, at_least(0), true));
    if (count > static_cast<double>(most_units - units_so_far)) {
        row.fail(
            fmt::format("count is {}, which takes the fleet past the limit of {} units. Join small units "
                        "into larger ones.",
                        format_number(count), with_commas(most_units)));
    }
    return static_cast<std::size_t>(count);
}

/// Fuel is counted as the first heat rate with a unit counts it, also in the tables stacked below that one.
void settle_fuel_unit(const InputTable& table, SystemReading& reading) {
    const auto column = unit_columns.heat_rate.find_in(table);
    std::string_view first;
    for (std::size_t row = 0; column && row < table.rows(); ++row) {
        const auto& unit = table.stated_unit(row, *column);
        const auto fuel = unit && unit->is_certain ? unit->top : Measure::Term();
        if (fuel.dimension != Measure::Dimension::heat && fuel.dimension != Measure::Dimension::energy)
            continue;
        if (first.empty()) {
            first = fuel.base;
            reading.fuel_unit = first == "MWh" ? "MWh_th" : first;
        } else if (fuel.base != first) {
            table.read_in(*column, {measure_named(reading.fuel_unit + "/MWh")});
            reading.inputs.warn(
                table.where(row),
                fmt::format("the heat rates are converted from {} to {}/MWh, as in the table before. "
                            "A fuel price that states no unit must be per {} too.",
                            unit ? unit->written : "", first, first));
            return;
        }
    }
}

void read_fleet(const Node& reference, const std::set<std::string>& with_states, SystemReading& reading) {
    auto& units = reading.system.units;
    if (!units.empty()) reference.fail("units is given beside a data set that has its own. Leave one out.");
    const InputTable table = read_units_table(reference, reading.inputs);
    if (table.rows() == 0)
        throw InputError(table.header_location(), "there are no units. Add a row for each.");
    const UnitFields fields(table, reference);
    fields.require(unit_columns.name);
    fields.require(unit_columns.capacity_mw);
    settle_fuel_unit(table, reading);
    NameIndex names("unit");
    for (std::size_t index = 0; index < table.rows(); ++index) {
        const UnitRow row{table, fields, index};
        const std::string name = row.text(unit_columns.name);
        if (name.empty()) row.fail("name is empty, but every unit needs one.");
        if (const auto [first, is_new] = reading.unit_places.emplace(name, row.where()); !is_new) {
            row.fail(fmt::format(
                "the name {} is already on line {}. Give each row a name of its own, or one row a count.",
                name, first->second.line));
        }
        names.add(name);
    }
    const Node* curve_table = reading.network_key("cost_curves");
    const CostCurves curves =
        curve_table != nullptr ? read_cost_curves(*curve_table, names, reading.inputs) : CostCurves();
    const NameIndex buses = index_of(reading.system.buses, "bus");

    for (std::size_t index = 0; index < table.rows(); ++index) {
        const UnitRow row{table, fields, index};
        Unit unit = read_unit(row, with_states, reading);
        const std::size_t count = read_count(row, units.size());
        if (count == 0) continue;
        place(row, buses, unit, reading);
        try {
            unit.operation = read_operation(row, unit, curves, reading.system.operation_keys);
        } catch (const InputError& error) {
            if (reading.root.find("network") != nullptr) throw;
            if (!reading.system.operation_fault) reading.system.operation_fault = error;
        }
        for (; unit.copy < count; ++unit.copy) {
            units.push_back(unit);
        }
    }
    if (units.empty()) throw InputError(table.header_location(), "every count is 0, so there are no units.");
    table.warn_of_misspelt_columns(reading.inputs);
}

}  // namespace

void read_units(SystemReading& reading) {
    System& system = reading.system;
    std::optional<InputTable> states;
    std::set<std::string> with_states;
    if (const Node* reference = reading.root.find("unit_states")) {
        const InputTable& table = states.emplace(read_table(*reference, reading.inputs));
        const std::size_t name = table.require(state_columns.unit.name);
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

}  // namespace meritsweep
