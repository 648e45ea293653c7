#include "formats/unit_operation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/names.hpp"
#include "core/text.hpp"

namespace meritsweep {
namespace {

/// Refuses a value that another of the row rules out, and names both, since either may be the mistake.
void require_order(const UnitRow& row, const char* low_name, std::optional<double> low, const char* high_name,
                   std::optional<double> high, std::string_view rule) {
    if (!low || !high || *low <= *high) return;
    row.fail(fmt::format("{} is {} and {} is {}, but {}.", low_name, format_number(*low), high_name,
                         format_number(*high), rule));
}

void set_costs(Operation& committable, const Unit& unit, const UnitRow& operation, const CostCurves& curves) {
    const auto min_output_mw = operation.number(operation_columns.min_output_mw);
    require_order(operation, "min_output_mw", min_output_mw, "capacity_mw", unit.capacity_mw,
                  "a unit's minimum output may not be above its capacity");
    const double min_mw = std::max(min_output_mw.value_or(0), unit.must_run_mw);
    const double no_load_cost = operation.number(operation_columns.no_load_cost_per_h).value_or(0);
    if (const auto curve = curves.find(unit.row); curve == curves.end()) {
        committable.min_mw = min_mw;
        committable.own_min_mw = min_output_mw.value_or(0);
        committable.max_mw = unit.capacity_mw;
    } else {
        set_cost_curve(committable, unit.name, curve->second);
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
    committable.stop_cost = operation.number(operation_columns.stop_cost).value_or(0);
}

std::vector<StartCost> start_costs(const UnitRow& operation) {
    const auto given_cold_cost = operation.number(operation_columns.start_cost);
    const double cold_cost = given_cold_cost.value_or(0);
    const auto warm_cost = operation.number(operation_columns.warm_start_cost);
    const auto hot_cost = operation.number(operation_columns.hot_start_cost);
    const auto cold_after_h = operation.number(operation_columns.cold_after_h);
    const auto warm_after_h = operation.number(operation_columns.warm_after_h);
    if (!given_cold_cost && std::max(hot_cost, warm_cost) > 0)
        operation.fail(
            "start_cost is empty, but a unit with a hot or warm start needs the cost of a cold one too.");
    require_order(operation, "hot_start_cost", hot_cost, "warm_start_cost", warm_cost,
                  "a hot start may not cost more than a warm one. Leave warm_start_cost empty if the unit "
                  "has no warm start");
    require_order(operation, "warm_start_cost", warm_cost, "start_cost", cold_cost,
                  "a warm start may not cost more than a cold one");
    require_order(operation, "hot_start_cost", hot_cost, "start_cost", cold_cost,
                  "a hot start may not cost more than a cold one");
    require_order(operation, "warm_after_h", warm_after_h, "cold_after_h", cold_after_h,
                  "a unit that is off turns warm before it turns cold");
    if (!hot_cost && !warm_cost) return {{0, cold_cost}};
    if (!cold_after_h || (hot_cost && warm_cost && !warm_after_h)) {
        operation.fail(
            fmt::format("{} is empty, but it must say after how many hours off the cheaper start ends.",
                        cold_after_h ? "warm_after_h" : "cold_after_h"));
    }
    std::vector<StartCost> costs{{0, hot_cost.value_or(warm_cost.value_or(0))}};
    if (hot_cost && warm_cost && warm_after_h) costs.push_back({whole_hours(*warm_after_h), *warm_cost});
    costs.push_back({whole_hours(*cold_after_h), cold_cost});
    return costs;
}

void set_flexibility(Operation& unit, const UnitRow& operation) {
    unit.ramp_mw_per_h = operation.number(operation_columns.ramp_mw_per_h).value_or(unit.max_mw);
    unit.min_up_h = whole_hours(operation.number(operation_columns.min_up_h).value_or(1));
    unit.min_down_h = whole_hours(operation.number(operation_columns.min_down_h).value_or(1));
    set_usual_flexibility(unit);
    unit.start_limit_mw = operation.number(operation_columns.start_limit_mw).value_or(unit.start_limit_mw);
    unit.stop_limit_mw = operation.number(operation_columns.stop_limit_mw).value_or(unit.stop_limit_mw);
    require_order(
        operation, "the minimum output", unit.min_mw, "start_limit_mw", unit.start_limit_mw,
        "a unit must reach its minimum in its first hour. Leave start_limit_mw empty for the usual limit");
    require_order(
        operation, "the minimum output", unit.min_mw, "stop_limit_mw", unit.stop_limit_mw,
        "a unit makes its minimum in its last hour too. Leave stop_limit_mw empty for the usual limit");
    unit.fast_start = operation.flag(operation_columns.fast_start).value_or(unit.fast_start);
}

CommitmentState initial_state(const Operation& unit, const UnitRow& operation) {
    const auto hours = operation.number(operation_columns.initial_h);
    const auto output_mw = operation.number(operation_columns.initial_mw);
    if (hours == 0) {
        operation.fail(
            "initial_h is 0, but it must be the hours for which the unit has been on, "
            "or minus those for which it has been off.");
    }
    CommitmentState state{.on = unit.must_run || !unit.fast_start, .output_mw = output_mw};
    if (output_mw) state.on = *output_mw > 0;
    if (hours) state = {*hours > 0, whole_hours(std::abs(*hours)), output_mw};
    if (!state.on && output_mw > 0)
        operation.fail("initial_mw is above 0, but initial_h says that the unit is off.");
    if (state.on) {
        require_order(operation, "the minimum output", unit.min_mw, "initial_mw", output_mw,
                      "a unit that is on makes at least its minimum. For one that is off, set initial_h to "
                      "minus its hours off");
    }
    require_order(operation, "initial_mw", output_mw, "capacity_mw", unit.max_mw,
                  "a unit makes no more than its capacity");
    return state;
}

}  // namespace

CostCurves read_cost_curves(const Node& reference, const NameIndex& units, Inputs& inputs) {
    const InputTable table = read_table(reference, inputs);
    CostCurves curves;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const InputRow cells{table, row};
        const std::size_t unit = units.at(cells.text(curve_columns.unit), cells.where(), "this cost curve");
        curves[unit].push_back(
            {cells.number(curve_columns.output_mw), cells.number(curve_columns.cost_per_h), cells.where()});
    }
    return curves;
}

std::shared_ptr<const Operation> read_operation(const UnitRow& row, const Unit& unit,
                                                const CostCurves& curves, std::vector<std::string>& keys) {
    bool is_given = curves.contains(unit.row);
    if (is_given) add_name(keys, "network.cost_curves");
    for (const InputColumn& column : listed_columns(operation_columns)) {
        if (row.source(column) == FieldSource::nowhere) continue;
        is_given = true;
        add_name(keys, column.name);
    }
    if (!is_given) return nullptr;
    Operation operation{.must_run = unit.must_run_mw > 0};
    set_costs(operation, unit, row, curves);
    operation.start_costs = start_costs(row);
    set_flexibility(operation, row);
    operation.initial = initial_state(operation, row);
    return std::make_shared<const Operation>(std::move(operation));
}

}  // namespace meritsweep
