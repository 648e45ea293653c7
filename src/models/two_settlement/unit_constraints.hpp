#pragma once

#include <optional>

#include "models/two_settlement/market.hpp"

namespace meritsweep::two_settlement {

/// A whole variable that lets a unit pass its ramp, if it lands on the hour's floor or ceiling.
struct Jump {
    std::size_t variable = 0;
    std::size_t ramp_row = 0;  ///< Of which it is the last term.
};

/// One unit's variables in one hour.
struct UnitVariables {
    std::size_t on = 0;
    std::size_t start = 0;
    std::size_t stop = 0;
    LinearProgram::Terms above_min;  ///< The cost curve's segments.
    std::optional<std::size_t> reserve;
    std::vector<Jump> jumps;
};

/// Adds a unit's costs, output limits, ramps and minimum times, and gives its variables by hour.
std::vector<UnitVariables> add_unit(LinearProgram& program, const Grid& grid, const Market& market,
                                    std::size_t unit);

}  // namespace meritsweep::two_settlement
