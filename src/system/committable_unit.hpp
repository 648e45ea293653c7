#pragma once

#include <cstddef>
#include <limits>
#include <optional>
#include <string>
#include <vector>

namespace meritsweep {

/// A step of a rising cost or offer curve.
struct OfferSegment {
    double width_mw = 0;
    double price = 0;
};

/// The cost of `output_mw`, with the segments filled in order.
double cost_along(const std::vector<OfferSegment>& segments, double output_mw);

/// What a start costs once the unit has been off for `after_h` hours.
struct StartCost {
    int after_h = 0;
    double cost = 0;
};

/// A unit's condition at the end of an hour.
struct CommitmentState {
    static constexpr int long_ago_h = 1'000'000;

    bool on = false;
    int hours = long_ago_h;           ///< For which it has been on, or off.
    std::optional<double> output_mw;  ///< If unknown, no ramp limit applies into the next hour.

    CommitmentState after(bool next_on, double next_output_mw) const;
};

/// A thermal unit as a unit commitment sees it.
struct CommittableUnit {
    std::string name;
    std::string technology;
    std::size_t bus = 0;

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

    /// An hour's running cost, with that of starting or stopping.
    double cost(const CommitmentState& before, bool on, double output_mw) const;
};

/// Sets what follows from the minimum output, ramp and minimum up time unless a user says otherwise: a
/// unit starts and stops within an hour's ramp or at its minimum, and is fast if it may stop after 3 hours.
void set_usual_flexibility(CommittableUnit& unit);

/// The unit with its size, and its costs per MWh, multiplied.
CommittableUnit scaled(CommittableUnit unit, double capacity_scale, double cost_scale);

}  // namespace meritsweep
