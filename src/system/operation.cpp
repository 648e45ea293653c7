#include "system/operation.hpp"

#include <algorithm>

namespace meritsweep {

double cost_along(const std::vector<OfferSegment>& segments, double output_mw) {
    double cost = 0;
    for (const auto& segment : segments) {
        cost += segment.price * std::clamp(output_mw, 0.0, segment.width_mw);
        output_mw -= segment.width_mw;
    }
    return cost;
}

CommitmentState CommitmentState::after(bool next_on, double next_output_mw) const {
    return {next_on, next_on == on ? hours + 1 : 1, next_output_mw};
}

double Operation::cost(const CommitmentState& before, bool on, double output_mw) const {
    if (!on) return before.on ? stop_cost : 0;
    double start_cost = 0;
    for (const auto& start : start_costs) {
        if (!before.on && before.hours >= start.after_h) start_cost = start.cost;
    }
    return start_cost + cost_at_min_per_h + cost_along(segments, output_mw - min_mw);
}

void set_usual_flexibility(Operation& unit) {
    unit.start_limit_mw = unit.stop_limit_mw = std::max(unit.min_mw, unit.ramp_mw_per_h);
    unit.fast_start = unit.min_up_h <= 3;
}

Operation scaled(Operation unit, double capacity_scale, double cost_scale) {
    for (double* limit_mw : {&unit.ramp_mw_per_h, &unit.start_limit_mw, &unit.stop_limit_mw}) {
        *limit_mw = std::min(*limit_mw, unit.max_mw) * capacity_scale;
    }
    unit.min_mw *= capacity_scale;
    unit.own_min_mw *= capacity_scale;
    unit.max_mw *= capacity_scale;
    if (unit.initial.output_mw) *unit.initial.output_mw *= capacity_scale;
    for (auto& segment : unit.segments)
        segment = {segment.width_mw * capacity_scale, segment.price * cost_scale,
                   segment.heat_rate * cost_scale};
    unit.cost_at_min_per_h *= capacity_scale * cost_scale;
    unit.fuel_at_min_per_h *= capacity_scale * cost_scale;
    unit.stop_cost *= capacity_scale * cost_scale;
    for (auto& start : unit.start_costs)
        start = {start.after_h, start.cost * (capacity_scale * cost_scale),
                 start.fuel * (capacity_scale * cost_scale)};
    return unit;
}

}  // namespace meritsweep
