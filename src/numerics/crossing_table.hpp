#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "numerics/capacity_table.hpp"

namespace meritsweep {

/// How often the available capacity of independent Markov units falls through each level: the
/// frequency column of a capacity outage table, built one unit at a time.
class CrossingTable {
public:
    explicit CrossingTable(double step_mw) : step_mw_(step_mw) {}

    /// A unit whose state is drawn afresh `redraws_per_h` times an hour. For two states that is
    /// 1/MTTF + 1/MTTR.
    void add(std::span<const CapacityState> states, double redraws_per_h);

    /// The hourly rate of falls to below a load is the sum of these over the levels below it.
    /// Element i belongs to `first_level() + i` steps.
    const std::vector<double>& increments_per_h() const { return increments_per_h_; }
    std::size_t first_level() const { return first_level_; }

private:
    double step_mw_;
    std::size_t first_level_ = 0;
    std::vector<double> probabilities_{1.0};
    std::vector<double> increments_per_h_{0.0};
};

}  // namespace meritsweep
