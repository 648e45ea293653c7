#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace meritsweep {

/// Hours counted from 0, the end excluded. Users count from 1 and include both ends.
struct HourRange {
    std::size_t begin = 0;
    std::size_t end = 0;

    std::size_t size() const { return end - begin; }
    bool operator==(const HourRange&) const = default;
};

/// Reads "13-16" or "5". Throws ParameterError, naming `parameter`, unless it lies inside `within`.
HourRange parse_hour_range(const std::string& parameter, std::string_view text, HourRange within);

/// "13-16".
std::string to_text(HourRange range);

}  // namespace meritsweep
