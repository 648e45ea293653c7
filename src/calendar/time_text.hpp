#pragma once

#include <cstdint>
#include <string>

#include "calendar/timeline.hpp"

namespace meritsweep {

/// "2022-11-06T01:00" for seconds since 1970 on any clock. Seconds are shown if there are any.
std::string wall_time_text(std::int64_t wall_s);

/// The start of an hour, as "2022-07-11T21:00Z"; nothing if the hours are only numbered.
std::optional<std::string> utc_text(const Timeline& timeline, std::size_t hour);

/// Between days since 1970-01-01 and "2010-09-20".
std::string date_of(std::int64_t day_number);
std::optional<std::int64_t> day_number_of(std::string_view date);

/// "-06:00", or "Z" for none.
std::string utc_offset_text(std::int32_t offset_s);

/// "8,760 hours from 2022-01-01 00:00 to 2023-01-01 00:00 (America/Chicago)", or "24 hours".
std::string period_text(const Timeline& timeline);

}  // namespace meritsweep
