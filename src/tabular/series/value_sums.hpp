#pragma once

#include "core/error.hpp"
#include "tabular/series/read_series.hpp"

namespace meritsweep {

/// Operators put the system's total beside its zones, and adding up every column would count it twice. Takes
/// out of a power a column that its name or its values show to be the total, and warns of one that may be.
void leave_out_total(Series& series, const SeriesRequest& request, const Location& where, Inputs& inputs);

/// Refuses two columns whose names and values show them to measure one power, and warns of two that may.
void check_for_twins(const Series& series, const SeriesRequest& request, const Location& where,
                     Inputs& inputs);

}  // namespace meritsweep
