#pragma once

#include <optional>

#include "models/two_settlement/market.hpp"

namespace meritsweep::two_settlement {

/// A whole variable that lets a unit pass its ramp, if it lands on the hour's floor or ceiling.
struct Jump {
    std::size_t variable = 0;
    std::size_t ramp_row = 0;
};

/// A row that holds output to the band of `width_mw` above `floor_mw`.
struct Band {
    std::size_t row = 0;
    double floor_mw = 0;
    double width_mw = 0;
    bool has_reserve = false;
};

/// One unit's variables in one hour.
struct UnitVariables {
    std::size_t on = 0;
    std::size_t start = 0;
    std::size_t stop = 0;
    LinearProgram::Terms above_min;  ///< The cost curve's segments.
    std::optional<std::size_t> reserve;
    std::vector<Jump> jumps;
    std::vector<Band> bands;
};

/// What an hour's floor and ceiling leave of a segment of the cost curve, while the unit is on.
struct SegmentRange {
    double least_mw = 0;
    double most_mw = 0;
    double price = 0;
};

std::vector<SegmentRange> segment_ranges(const Operation& unit);

/// Whether in this hour being on costs the unit nothing or is its duty, and binds it in no other hour.
bool runs_freely(const Operation& unit);

bool needs_commitment(const Grid& grid, const Market& market, std::size_t unit);

/// Adds a unit's costs, output limits, ramps and minimum times, and gives its variables by hour.
std::vector<UnitVariables> add_unit(LinearProgram& program, const Grid& grid, const Market& market,
                                    std::size_t unit);

}  // namespace meritsweep::two_settlement
