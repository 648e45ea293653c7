#pragma once

#include <span>

#include "numerics/capacity_table.hpp"

namespace meritsweep {

/// How often the available capacity of independent Markov units falls through each level: the
/// frequency column of a capacity outage table, built one unit at a time.
///
/// The hourly rate of falls to below a load is the sum of `weighted()` below that load, less
/// `offset_per_h()` times the probability of being below it. The offset keeps every weight positive.
class CrossingTable {
public:
    explicit CrossingTable(double step_mw, const TableLimits& limits = {});

    /// A unit whose state is drawn afresh `redraws_per_h` times an hour. For two states that is
    /// 1/MTTF + 1/MTTR.
    void add(std::span<const CapacityState> states, double redraws_per_h);

    const CapacityTable& weighted() const { return weighted_; }
    double offset_per_h() const { return offset_per_h_; }

private:
    CapacityTable capacity_;
    CapacityTable weighted_;
    double offset_per_h_ = 0;
};

}  // namespace meritsweep
