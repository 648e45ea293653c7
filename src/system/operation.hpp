#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <optional>
#include <vector>

namespace meritsweep {

/// A step of a rising cost or offer curve.
struct OfferSegment {
    double width_mw = 0;
    double price = 0;
    double heat_rate = 0;  ///< The fuel that `price` pays for, if that is known.
};

/// The cost of `output_mw`, with the segments filled in order.
double cost_along(const std::vector<OfferSegment>& segments, double output_mw);

/// What a start costs once the unit has been off for `after_h` hours.
struct StartCost {
    int after_h = 0;
    double cost = 0;
    double fuel = 0;  ///< That `cost` pays for, if that is known.
};

/// A unit's condition at the end of an hour.
struct CommitmentState {
    static constexpr int long_ago_h = 1'000'000;

    bool on = false;
    int hours = long_ago_h;           ///< For which it has been on, or off.
    std::optional<double> output_mw;  ///< If unknown, no ramp limit applies into the next hour.

    CommitmentState after(bool next_on, double next_output_mw) const;
};

/// What it takes to start, run and stop a unit: the part of it that only a unit commitment sees.
struct Operation {
    double min_mw = 0;
    double max_mw = 0;
    double cost_at_min_per_h = 0;
    std::vector<OfferSegment> segments;  ///< From `min_mw` to `max_mw`.

    double ramp_mw_per_h = std::numeric_limits<double>::max();
    double start_limit_mw = std::numeric_limits<double>::max();  ///< In the first hour on.
    double stop_limit_mw = std::numeric_limits<double>::max();   ///< In the last hour on.
    int min_up_h = 1;
    int min_down_h = 1;

    std::vector<StartCost> start_costs{{}};  ///< From hot, after 0 hours, to cold. Both members rise.
    double stop_cost = 0;
    bool must_run = false;
    bool fast_start = false;  ///< May change its commitment in real time.
    CommitmentState initial;

    bool has_curve = false;  ///< If not, the unit's cost per MWh in each hour comes on top of these costs.
    double own_min_mw = 0;   ///< Without a curve: `min_mw`, were it not for must-run output.
    double fuel_at_min_per_h = 0;
    double fuel_price = 0;  ///< At which the curve and the starts were costed, if their fuel is known.

    // One hour's further limits on the output.
    double floor_mw = 0;
    double ceiling_mw = std::numeric_limits<double>::max();

    bool is_forced_off() const { return ceiling_mw < max_mw && (ceiling_mw == 0 || ceiling_mw < min_mw); }
    bool is_forced_on() const { return (must_run || floor_mw > 0) && !is_forced_off(); }

    // Into this hour. The unit's own limits give way as far as the floor or the ceiling forces them to.
    double most_at_start_mw() const { return std::max(start_limit_mw, floor_mw); }
    double most_before_stop_mw() const { return is_forced_off() ? max_mw : stop_limit_mw; }
    double most_after(double output_mw) const { return std::max(output_mw + ramp_mw_per_h, floor_mw); }
    double least_after(double output_mw) const { return std::min(output_mw - ramp_mw_per_h, ceiling_mw); }

    /// An hour's running cost, with that of starting or stopping.
    double cost(const CommitmentState& before, bool on, double output_mw) const;
};

/// Sets what follows from the minimum output, ramp and minimum up time unless a user says otherwise: a
/// unit starts and stops within an hour's ramp or at its minimum, and is fast if it may stop after 3 hours.
void set_usual_flexibility(Operation& unit);

/// The unit with its size, and its costs per MWh, multiplied.
Operation scaled(Operation unit, double capacity_scale, double cost_scale);

}  // namespace meritsweep
