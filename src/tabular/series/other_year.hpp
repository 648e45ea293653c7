#pragma once

#include "tabular/series/read_series.hpp"

namespace meritsweep {

/// As `read_series` with `align_to`, but a series of another year is matched by date: 29 February is left out
/// where only the series has it, and repeats the 28th where only the load does. Failing that, one of the same
/// length is matched row by row.
Series read_series_of_any_year(const Node& reference, Inputs& inputs, const SeriesRequest& request);

}  // namespace meritsweep
