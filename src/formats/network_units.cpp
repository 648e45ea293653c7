#include "formats/network_units.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/text.hpp"

namespace meritsweep {
namespace {

constexpr Range amount = at_least(0).up_to(1e12);

/// The further columns of one row of the units' table.
struct Operation {
    const InputTable& table;
    std::size_t row;

    std::optional<double> number(std::string_view column, const Range& range = amount) const {
        return table.optional_number(row, table.find(column), range);
    }
};

using CostCurves = std::map<std::string, std::vector<CostPoint>, std::less<>>;

CostCurves read_cost_curves(const Node& reference, SystemReading& reading) {
    const InputTable table = read_table(reference, reading.inputs);
    NameIndex units("unit");
    for (const auto& unit : reading.system.units) units.add(unit.name);
    CostCurves curves;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const std::string name(table.text(row, table.require("unit")));
        units.at(name, table.where(row), "this cost curve");
        curves[name].push_back({table.number(row, table.require("output_mw"), amount),
                                table.number(row, table.require("cost_per_h"), at_least(-1e12).up_to(1e12)),
                                table.where(row)});
    }
    return curves;
}

void set_costs(CommittableUnit& committable, const Unit& unit, const Operation& operation,
               const CostCurves& curves) {
    const auto min_output_mw = operation.number("min_output_mw", at_least(0).up_to(unit.capacity_mw));
    const double min_mw = std::max(min_output_mw.value_or(0), unit.must_run_mw);
    const double no_load_cost = operation.number("no_load_cost_per_h").value_or(0);
    const auto curve = curves.find(unit.name);
    if (curve == curves.end()) {
        std::vector<CostPoint> line{{min_mw, min_mw * unit.cost_per_mwh}};
        if (unit.capacity_mw > min_mw)
            line.push_back({unit.capacity_mw, unit.capacity_mw * unit.cost_per_mwh});
        set_cost_curve(committable, line);
    } else {
        set_cost_curve(committable, curve->second);
        const double first_mw = min_output_mw || min_mw > 0 ? min_mw : committable.min_mw;
        if (std::abs(committable.min_mw - first_mw) > 1e-6 ||
            std::abs(committable.max_mw - unit.capacity_mw) > 1e-6) {
            throw InputError(
                curve->second.back().where,
                fmt::format("the cost curve of {} runs from {} to {} MW, but it must run from the unit's "
                            "minimum output to its capacity, {} to {} MW.",
                            unit.name, format_number(committable.min_mw), format_number(committable.max_mw),
                            format_number(first_mw), format_number(unit.capacity_mw)));
        }
    }
    committable.cost_at_min_per_h += no_load_cost;
    committable.stop_cost = operation.number("stop_cost").value_or(0);
}

std::vector<StartCost> start_costs(const Operation& operation) {
    const double cold_cost = operation.number("start_cost").value_or(0);
    const auto warm_cost = operation.number("warm_start_cost", at_least(0).up_to(cold_cost));
    const auto hot_cost =
        operation.number("hot_start_cost", at_least(0).up_to(warm_cost.value_or(cold_cost)));
    const auto cold_after_h = operation.number("cold_after_h");
    const auto warm_after_h =
        operation.number("warm_after_h", at_least(0).up_to(cold_after_h.value_or(1e12)));
    if (!hot_cost && !warm_cost) return {{0, cold_cost}};
    if (!cold_after_h || (hot_cost && warm_cost && !warm_after_h)) {
        operation.table.fail(
            operation.row,
            fmt::format("{} is empty, but it must say after how many hours off the cheaper start ends.",
                        cold_after_h ? "warm_after_h" : "cold_after_h"));
    }
    std::vector<StartCost> costs{{0, hot_cost.value_or(warm_cost.value_or(0))}};
    if (hot_cost && warm_cost && warm_after_h) costs.push_back({whole_hours(*warm_after_h), *warm_cost});
    costs.push_back({whole_hours(*cold_after_h), cold_cost});
    return costs;
}

void set_flexibility(CommittableUnit& unit, const Operation& operation) {
    unit.ramp_mw_per_h = operation.number("ramp_mw_per_h", above(0)).value_or(unit.max_mw);
    unit.min_up_h = whole_hours(operation.number("min_up_h").value_or(1));
    unit.min_down_h = whole_hours(operation.number("min_down_h").value_or(1));
    set_usual_flexibility(unit);
    unit.start_limit_mw =
        operation.number("start_limit_mw", at_least(unit.min_mw)).value_or(unit.start_limit_mw);
    unit.stop_limit_mw =
        operation.number("stop_limit_mw", at_least(unit.min_mw)).value_or(unit.stop_limit_mw);
    unit.fast_start = operation.table.optional_flag(operation.row, operation.table.find("fast_start"))
                          .value_or(unit.fast_start);
}

CommitmentState initial_state(const CommittableUnit& unit, const Operation& operation) {
    const auto hours = operation.number("initial_h", {});
    const auto output_mw = operation.number("initial_mw");
    if (hours == 0) {
        operation.table.fail(operation.row,
                             "initial_h is 0, but it must be the hours for which the unit has been on, "
                             "or minus those for which it has been off.");
    }
    CommitmentState state{.on = unit.must_run || !unit.fast_start, .output_mw = output_mw};
    if (output_mw) state.on = *output_mw > 0;
    if (hours) state = {*hours > 0, whole_hours(std::abs(*hours)), output_mw};
    const Range possible = state.on ? at_least(unit.min_mw).up_to(unit.max_mw) : at_least(0).up_to(0);
    if (output_mw && !possible.contains(*output_mw)) {
        operation.table.fail(operation.row,
                             state.on ? out_of_range("initial_mw", *output_mw, possible)
                                      : "initial_mw is above 0, but initial_h says that the unit is off.");
    }
    return state;
}

}  // namespace

std::vector<CommittableUnit> read_committable_units(SystemReading& reading, const NameIndex* buses,
                                                    const Node* cost_curves) {
    if (!reading.units_table)
        reading.root.at("network").fail("network needs a table of units, under the key units.");
    const InputTable& table = *reading.units_table;
    const CostCurves curves = cost_curves != nullptr ? read_cost_curves(*cost_curves, reading) : CostCurves();
    const std::vector<Unit>& units = reading.system.units;
    std::vector<CommittableUnit> all;
    for (std::size_t i = 0; i < units.size(); ++i) {
        const Unit& unit = units[i];
        const Operation operation{table, unit.row};
        CommittableUnit committable{
            .name = unit.name, .technology = unit.technology, .must_run = unit.must_run_mw > 0};
        if (buses != nullptr) {
            const auto column = table.find("bus");
            committable.bus = buses->at(column ? table.text(unit.row, column) : unit.zone,
                                        table.where(unit.row), unit.name);
        }
        set_costs(committable, unit, operation, curves);
        committable.start_costs = start_costs(operation);
        set_flexibility(committable, operation);
        committable.initial = initial_state(committable, operation);
        const bool has_copies = unit.copy > 0 || (i + 1 < units.size() && units[i + 1].row == unit.row);
        if (has_copies) committable.name += fmt::format(" #{}", unit.copy + 1);
        all.push_back(std::move(committable));
    }
    return all;
}

}  // namespace meritsweep
