#include "models/two_settlement/unit_constraints.hpp"

#include <algorithm>
#include <cmath>

// The formulation has variables for on, start and stop, whose relaxation is nearly whole: see Knueven,
// Ostrowski and Watson (2020), "On mixed-integer programming formulations for the unit commitment problem".

namespace meritsweep::two_settlement {
namespace {

using Terms = LinearProgram::Terms;

Terms difference(Terms first, const Terms& second) {
    for (const auto& term : second) first.push_back({term.variable, -term.factor});
    return first;
}

bool starts_for_nothing(const Operation& unit) {
    return std::ranges::all_of(unit.start_costs, [](const StartCost& start) { return start.cost == 0; });
}

bool idles_for_nothing(const Operation& unit) {
    return unit.min_mw == 0 && unit.cost_at_min_per_h == 0;
}

struct UnitBlock {
    LinearProgram& program;
    const Grid& grid;
    std::size_t index;
    std::size_t first_hour;
    const CommitmentState& initial;
    std::span<const std::uint8_t> fixed;
    const Operation& unit = at(0);  ///< For what is the same in every hour.
    std::vector<UnitVariables> hours;
    bool was_forced = false;  ///< Out of its initial state, which then binds it no longer.
    bool stays_on = false;
    double top_mw = 0;

    const Operation& at(std::size_t t) const { return grid.operation(index, first_hour + t); }

    double span_mw() const { return unit.max_mw - unit.min_mw; }

    /// A difference of the unit's limits, as a factor: 0 if only rounding keeps them apart.
    double clean(double difference_mw) const {
        return std::abs(difference_mw) < 1e-9 * top_mw ? 0 : difference_mw;
    }

    /// Whether it can gain nothing by being off. It is then kept on, and the search has no tie to break.
    bool is_best_on(std::size_t count) const {
        if (std::min(std::max(unit.start_limit_mw, unit.stop_limit_mw), unit.max_mw) > unit.ramp_mw_per_h)
            return false;
        for (std::size_t t = 0; t < count; ++t) {
            const bool switches_freely =
                starts_for_nothing(at(t)) && unit.stop_cost == 0 && unit.min_down_h == 1;
            const bool need_not_switch = !at(t).is_forced_off() && (initial.on || starts_for_nothing(at(t)));
            if (!idles_for_nothing(at(t)) || !(switches_freely || need_not_switch)) return false;
        }
        return true;
    }

    /// Far more than the unit can usefully make, if its capacity is a placeholder such as 1e9 MW. Multiplied
    /// by that, an `on` within the solver's tolerance of 0 would serve the load.
    double useful_mw(const Market& market) const {
        double needed_mw = std::max(unit.min_mw, initial.output_mw.value_or(0));
        for (std::size_t t = 0; t < market.hours.size(); ++t) {
            if (!at(t).segments.empty() && at(t).segments.front().price <= -grid.shed_price)
                return unit.max_mw;
            double wanted_mw = market.hours[t].reserve_mw + at(t).floor_mw;
            for (const double load_mw : market.hours[t].load_mw) wanted_mw += std::max(load_mw, 0.0);
            needed_mw = std::max(needed_mw, wanted_mw);
        }
        return std::min(unit.max_mw, 10 * needed_mw);
    }

    void add_variables(const MarketHour& hour) {
        const std::size_t t = hours.size();
        const int least_h = initial.on ? unit.min_up_h : unit.min_down_h;
        const Operation& own = at(t);
        was_forced = was_forced || (initial.on ? own.is_forced_off() : own.is_forced_on());
        const bool held = initial.hours + static_cast<int>(t) < least_h && !was_forced;
        const bool too_high_to_stop =
            t == 0 && initial.on && initial.output_mw > at(0).most_before_stop_mw() + 1e-6;
        const bool must_be_off = own.is_forced_off() || (held && !initial.on);
        const bool must_be_on =
            own.is_forced_on() || (held && initial.on) || too_high_to_stop || (stays_on && !must_be_off);

        UnitVariables& now = hours.emplace_back();
        now.on = program.add({.lower = must_be_on ? 1.0 : 0.0,
                              .upper = must_be_off ? 0.0 : 1.0,
                              .cost = own.cost_at_min_per_h,
                              .whole = true});
        now.start = program.add({.upper = 1, .cost = own.start_costs.back().cost});
        now.stop = program.add({.upper = 1, .cost = unit.stop_cost});
        for (const auto& [least_mw, most_mw, price] : segment_ranges(own))
            now.above_min.push_back({program.add({least_mw, most_mw, price}), 1});
        if (hour.reserve_mw > 0) now.reserve = program.add({.upper = span_mw()});
        if (fixed.empty()) return;
        const bool was_on = t == 0 ? initial.on : fixed[t - 1] == 1;
        program.fix(now.on, fixed[t]);
        program.fix(now.start, fixed[t] == 1 && !was_on ? 1 : 0);
        program.fix(now.stop, fixed[t] == 0 && was_on ? 1 : 0);
    }

    void add_minimum_times(std::size_t t) {
        const UnitVariables& now = hours[t];
        Terms change{{now.on, 1}, {now.start, -1}, {now.stop, 1}};
        if (t > 0) change.push_back({hours[t - 1].on, -1});
        const double was_on = t == 0 && initial.on ? 1 : 0;
        program.add(change, {was_on, was_on});

        Terms starts{{now.on, -1}};
        Terms stops{{now.on, 1}};
        // A minimum time ends where the unit is forced off, or on.
        for (std::size_t ago = 0; ago <= t && static_cast<int>(ago) < unit.min_up_h; ++ago) {
            starts.push_back({hours[t - ago].start, 1});
            if (at(t - ago).is_forced_off()) break;
        }
        for (std::size_t ago = 0; ago <= t && static_cast<int>(ago) < unit.min_down_h; ++ago) {
            stops.push_back({hours[t - ago].stop, 1});
            if (at(t - ago).is_forced_on()) break;
        }
        program.add(starts, {.upper = 0});
        program.add(stops, {.upper = 1});
    }

    /// Every start is charged as cold, and gets a rebate if the unit stopped recently enough.
    void add_warm_starts(std::size_t t) {
        Terms rebates{{hours[t].start, -1}};
        for (std::size_t i = 0; i + 1 < unit.start_costs.size(); ++i) {
            const auto applies = [&](std::size_t off_h) {
                return static_cast<int>(off_h) >= unit.start_costs[i].after_h &&
                       static_cast<int>(off_h) < unit.start_costs[i + 1].after_h;
            };
            const std::size_t rebate =
                program.add({.upper = 1, .cost = at(t).start_costs[i].cost - at(t).start_costs.back().cost});
            rebates.push_back({rebate, 1});
            Terms stops{{rebate, 1}};
            for (auto ago = static_cast<std::size_t>(at(t).is_forced_on() ? 1 : unit.min_down_h); ago <= t;
                 ++ago) {
                if (applies(ago)) stops.push_back({hours[t - ago].stop, -1});
            }
            const bool stopped_before = !initial.on && applies(static_cast<std::size_t>(initial.hours) + t);
            program.add(stops, {.upper = stopped_before ? 1.0 : 0.0});
        }
        if (rebates.size() > 1) program.add(rebates, {.upper = 0});
    }

    /// `output` lies in the band of `width_mw` above `floor_mw`, which is closed while the unit is off, and
    /// cut by the start and stop limits.
    void add_band(std::size_t t, Terms output, double floor_mw, double width_mw, bool has_reserve) {
        width_mw = clean(std::clamp(top_mw - floor_mw, 0.0, width_mw));
        const auto cut_mw = [&](double limit_mw) {
            return clean(std::clamp(floor_mw + width_mw - limit_mw, 0.0, width_mw));
        };
        const double stop_cut_mw = t + 1 < hours.size() ? cut_mw(at(t + 1).most_before_stop_mw()) : 0;
        output.push_back({hours[t].on, -width_mw});
        output.push_back({hours[t].start, cut_mw(at(t).most_at_start_mw())});
        if (stop_cut_mw > 0) {
            if (unit.min_up_h == 1) {  // One hour may be both the first and the last, so the cuts do not add.
                program.add(output, {.upper = 0});
                output.pop_back();
            }
            output.push_back({hours[t + 1].stop, stop_cut_mw});
        }
        hours[t].bands.push_back({program.add(output, {.upper = 0}), floor_mw, width_mw, has_reserve});
    }

    Terms with_reserve(std::size_t t) const {
        Terms terms = hours[t].above_min;
        if (const auto reserve = hours[t].reserve) terms.push_back({*reserve, 1});
        return terms;
    }

    /// Equation 2.
    void add_output_limits(std::size_t t) {
        double floor_mw = unit.min_mw;
        for (std::size_t i = 0; i < unit.segments.size(); ++i) {
            const auto& segment = hours[t].above_min[i];
            add_band(t, {segment}, floor_mw, program.variables()[segment.variable].upper, false);
            floor_mw += unit.segments[i].width_mw;
        }
        const double room_mw = std::min(at(t).ceiling_mw, unit.max_mw) - unit.min_mw;
        if (hours[t].reserve) add_band(t, with_reserve(t), unit.min_mw, std::max(room_mw, 0.0), true);
    }

    /// Adds a ramp's row. If the floor or the ceiling may lie `beyond_mw` past the ramp, gives the Jump
    /// there.
    std::optional<std::size_t> add_ramp(std::size_t t, Terms change, double most_mw, double beyond_mw) {
        if (clean(beyond_mw) <= 0) {
            program.add(change, {.upper = most_mw});
            return {};
        }
        const std::size_t jump = program.add({.upper = 1, .whole = true});
        program.add({{jump, 1}, {hours[t].on, -1}}, {.upper = 0});
        change.push_back({jump, -beyond_mw});
        hours[t].jumps.push_back({jump, program.add(change, {.upper = most_mw})});
        return jump;
    }

    /// Equation 3, on the output above the minimum.
    void add_ramps(std::size_t t) {
        const double ramp_mw = unit.ramp_mw_per_h;
        if (ramp_mw >= top_mw - unit.min_mw || (t == 0 && !(initial.on && initial.output_mw))) return;
        const Operation& own = at(t);
        const UnitVariables& now = hours[t];
        const Terms before = t > 0 ? hours[t - 1].above_min : Terms{};
        const double initial_mw = t > 0 ? 0 : initial.output_mw.value_or(0) - unit.min_mw;
        const double lowest_before_mw =
            t > 0 ? std::max(at(t - 1).floor_mw, unit.min_mw) : unit.min_mw + initial_mw;
        const double highest_before_mw =
            t > 0 ? std::min(at(t - 1).ceiling_mw, top_mw) : unit.min_mw + initial_mw;

        Terms rise = difference(with_reserve(t), before);
        rise.push_back({now.on, -ramp_mw});
        rise.push_back(
            {now.start, clean(ramp_mw - (std::min(own.most_at_start_mw(), top_mw) - unit.min_mw))});
        if (const auto jump = add_ramp(t, rise, initial_mw, own.floor_mw - lowest_before_mw - ramp_mw))
            program.add(difference(with_reserve(t), {{*jump, clean(own.floor_mw - top_mw)}}),
                        {.upper = top_mw - unit.min_mw});

        Terms fall = difference(before, now.above_min);
        fall.push_back({now.on, -ramp_mw});
        fall.push_back({now.start, ramp_mw});
        fall.push_back({now.stop, clean(unit.min_mw - std::min(own.most_before_stop_mw(), top_mw))});
        if (const auto jump = add_ramp(
                t, fall, -initial_mw, own.is_forced_off() ? 0 : highest_before_mw - own.ceiling_mw - ramp_mw))
            program.add(difference(now.above_min, {{*jump, clean(own.ceiling_mw - unit.min_mw)}}),
                        {.lower = 0});
    }

    void leave_room_for_next_stop() {
        double fall_mw = 0;
        double lowest_mw = unit.max_mw;  // That it can reach from any output.
        for (std::size_t t = hours.size(); t < fixed.size() && fall_mw < span_mw(); ++t) {
            if (fixed[t] == 0) {
                if (lowest_mw > at(t).most_before_stop_mw())
                    program.add(hours.back().above_min,
                                {.upper = at(t).most_before_stop_mw() + fall_mw - unit.min_mw});
                return;
            }
            fall_mw += unit.ramp_mw_per_h;
            lowest_mw = at(t).least_after(lowest_mw);
        }
    }
};

}  // namespace

std::vector<SegmentRange> segment_ranges(const Operation& unit) {
    std::vector<SegmentRange> ranges;
    double begin_mw = unit.min_mw;
    for (const auto& segment : unit.segments) {
        const auto below = [&](double limit_mw) {
            return limit_mw >= unit.max_mw ? segment.width_mw
                                           : std::clamp(limit_mw - begin_mw, 0.0, segment.width_mw);
        };
        ranges.push_back(
            {unit.is_forced_on() ? below(unit.floor_mw) : 0, below(unit.ceiling_mw), segment.price});
        begin_mw += segment.width_mw;
    }
    return ranges;
}

bool runs_freely(const Operation& unit) {
    return (idles_for_nothing(unit) || unit.is_forced_on() || unit.is_forced_off()) &&
           starts_for_nothing(unit) && unit.stop_cost == 0 && unit.min_up_h == 1 && unit.min_down_h == 1 &&
           std::min({unit.ramp_mw_per_h, unit.start_limit_mw, unit.stop_limit_mw}) >= unit.max_mw;
}

bool needs_commitment(const Grid& grid, const Market& market, std::size_t unit) {
    for (std::size_t t = 0; t < market.hours.size(); ++t) {
        const Operation& own = grid.operation(unit, market.first_hour + t);
        const bool is_kept_off = !market.fixed[unit].empty() && market.fixed[unit][t] == 0;
        if (!runs_freely(own) || (is_kept_off && !own.is_forced_off())) return true;
    }
    return false;
}

std::vector<UnitVariables> add_unit(LinearProgram& program, const Grid& grid, const Market& market,
                                    std::size_t unit) {
    UnitBlock block{program, grid, unit, market.first_hour, market.initial[unit], market.fixed[unit]};
    block.stays_on = block.is_best_on(market.hours.size());
    block.top_mw = block.useful_mw(market);
    for (const auto& hour : market.hours) block.add_variables(hour);
    for (std::size_t t = 0; t < market.hours.size(); ++t) {
        if (block.fixed.empty()) block.add_minimum_times(t);
        block.add_warm_starts(t);
        block.add_output_limits(t);
        block.add_ramps(t);
    }
    block.leave_room_for_next_stop();
    return std::move(block.hours);
}

}  // namespace meritsweep::two_settlement
