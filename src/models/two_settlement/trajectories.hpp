#pragma once

#include "models/two_settlement/unit_constraints.hpp"

namespace meritsweep::two_settlement {

/// Narrows a unit's bands in the hours in which it still ramps up from a start, or already down to a stop.
/// That rules out no schedule, only fractions of one (Knueven, Ostrowski and Watson 2020). `hours` is from
/// `add_unit`, for a unit whose commitment is free.
void add_trajectories(LinearProgram& program, const Grid& grid, const Market& market, std::size_t unit,
                      const std::vector<UnitVariables>& hours);

}  // namespace meritsweep::two_settlement
