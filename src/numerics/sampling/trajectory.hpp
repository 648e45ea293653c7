#pragma once

#include <cstdint>
#include <vector>

#include "numerics/sampling/sample.hpp"

namespace meritsweep {

/// One walk of a Morris design. The levels are the middles of equally likely slices of each distribution,
/// so unbounded ones have them too. Each step moves one parameter by half of the levels.
struct Trajectory {
    std::vector<double> start;       ///< Each parameter's first level, as a probability.
    std::vector<std::size_t> order;  ///< The parameter that each step moves.

    /// The change in probability when `parameter` moves.
    double step(std::size_t parameter) const { return start[parameter] < 0.5 ? 0.5 : -0.5; }
};

Trajectory morris_trajectory(const Sample& sample, std::uint64_t index);

}  // namespace meritsweep
