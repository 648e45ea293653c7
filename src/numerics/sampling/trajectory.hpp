#pragma once

#include <cstdint>
#include <vector>

#include "numerics/sampling/sample.hpp"

namespace meritsweep {

/// One walk of a Morris design. The levels are the middles of equally likely slices of each distribution,
/// so unbounded ones have them too. Each step moves one parameter by half of the levels.
struct Trajectory {
    std::vector<double> start;       ///< Each parameter's first level, as a probability.
    std::vector<double> end;         ///< Its level once it has moved.
    std::vector<std::size_t> order;  ///< The parameter that each step moves.

    /// The change in probability when `parameter` moves. Texts have no distance, so theirs counts the same.
    double step(std::size_t parameter) const { return start[parameter] < end[parameter] ? 0.5 : -0.5; }
};

Trajectory morris_trajectory(const Sample& sample, std::uint64_t index);

/// Whether the design's `levels` would hide the effect of a listed value: by skipping it or, among texts,
/// by leaving two groups that no step compares. Such a list of n values gets levels of its own, through
/// which every n trajectories pass once.
bool needs_own_levels(const SampledParameter& parameter, std::uint64_t levels);

/// Puts a list of numbers in rising order, with its weights, so that half of the list is half of its range.
void sort_for_morris(SampledParameter& parameter);

}  // namespace meritsweep
