#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace meritsweep {

/// What the kW of a header is: the unit of the numbers, or part of a rating in a name, as in "PV under 10
/// kW".
enum class UnitRole { unit, likely_unit, likely_rating, rating };

/// For the unit at `begin` of `header`. The table's other `headers` tell a serial number from a size.
UnitRole role_of_unit(std::string_view header, std::size_t begin, const std::vector<std::string>& headers);

}  // namespace meritsweep
