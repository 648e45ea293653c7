#pragma once

#include <optional>
#include <string_view>

namespace meritsweep {

/// The two readings of a number as people write it: with thousands separators, a currency or a
/// percent sign. "1,5" has only the second, "1,234" has both, and they differ.
struct WrittenNumber {
    std::optional<double> with_decimal_point;
    std::optional<double> with_decimal_comma;
    bool has_percent_sign = false;  ///< The readings are then already shares of 1.
};

/// With `in_percent`, the number is a percentage even without the sign.
WrittenNumber read_written_number(std::string_view text, bool in_percent = false);

}  // namespace meritsweep
