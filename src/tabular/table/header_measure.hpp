#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace meritsweep {

/// A warning that says how `measure_in` reads a header such as "Feeder 20 kW", whose kW may be the numbers'
/// unit or part of a rating. Empty for any other header.
std::string doubt_about_unit(std::string_view header, const std::vector<std::string>& headers);

}  // namespace meritsweep
