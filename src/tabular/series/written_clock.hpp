#pragma once

#include <string>

#include "tabular/series/clock.hpp"
#include "tabular/series/time_columns.hpp"

namespace meritsweep {

/// Refuses, at `where`, a name that is no zone.
Clock clock_named(const std::string& name, const Location& where);

/// The clock that a table's times are written on: the one that the file names, or else `chosen`, the user's.
Clock written_clock(const InputTable& table, const TimeColumns& columns, const Clock& chosen, Inputs& inputs);

/// The clock that a cell of a column of zones names, if it is one that changes: "America/New_York", "EPT".
std::optional<Clock> changing_clock(const std::string& cell);

}  // namespace meritsweep
