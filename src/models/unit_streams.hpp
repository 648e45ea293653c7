#pragma once

#include <vector>

#include "numerics/random.hpp"
#include "system/unit.hpp"

namespace meritsweep {

/// A stream for each unit that depends on its name, not its place: adding a unit leaves the draws of
/// the others as they were. Units of one name are told apart by their order.
std::vector<Random> unit_streams(const std::vector<Unit>& units, const Random& parent);

/// The capacity in one of the states, drawn by their probabilities.
inline double drawn_capacity_mw(const std::vector<CapacityState>& states, Random& random) {
    double draw = random.uniform();
    for (const auto& state : states) {
        if (draw < state.probability) return state.capacity_mw;
        draw -= state.probability;
    }
    return states.back().capacity_mw;
}

/// Those of the units that have any capacity.
std::vector<Unit> with_capacity(std::vector<Unit> units);

}  // namespace meritsweep
