#pragma once

#include <string>
#include <vector>

#include "formats/sections.hpp"

namespace meritsweep {

/// A series whose every column is among `known`, and is spelt as it is there. `subject` says what those are.
Series read_named_columns(const Node& node, const SystemReading& reading, Range range,
                          const std::string& unit, const std::vector<std::string>& known,
                          const std::string& subject);

/// The series' one column. Refuses several.
std::vector<double> only_column(Series series, const Node& reference);

inline constexpr Range price_range = at_least(-1e9).up_to(1e9);

}  // namespace meritsweep
