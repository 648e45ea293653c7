#include "calendar/hour_range.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"

namespace meritsweep {

HourRange parse_hour_range(const std::string& parameter, std::string_view text, HourRange within) {
    const auto unfit = [&](const std::string& cause) {
        return ParameterError(parameter, fmt::format("{} has \"{}\", but {}.", parameter, text, cause));
    };
    const auto dash = text.find('-');
    const auto first = parse_number(trimmed(text.substr(0, dash)));
    const auto last = dash == std::string_view::npos ? first : parse_number(trimmed(text.substr(dash + 1)));
    if (!first || !last || *first != std::trunc(*first) || *last != std::trunc(*last)) {
        throw unfit("a range of hours looks like \"13-16\", and one of days like \"2022-07-11..2022-07-17\"");
    }
    if (*first < 1) throw unfit("hours count from 1");
    if (*first > *last) throw unfit("its first hour must not be after its last");
    if (*last > static_cast<double>(within.end))
        throw unfit(fmt::format("the load's last hour is {}", within.end));
    if (*first <= static_cast<double>(within.begin)) {
        throw unfit(fmt::format("the first hour studied is {}", within.begin + 1));
    }
    return {static_cast<std::size_t>(*first) - 1, static_cast<std::size_t>(*last)};
}

std::string to_text(HourRange range) {
    return fmt::format("{}-{}", range.begin + 1, range.end);
}

}  // namespace meritsweep
