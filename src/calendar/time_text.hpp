#pragma once

#include <cstdint>
#include <string>

#include "calendar/timeline.hpp"

namespace meritsweep {

/// "2022-11-06T01:00" for seconds since 1970 on any clock. Seconds are shown if there are any.
std::string wall_time_text(std::int64_t wall_s);

/// "-06:00", or "Z" for none.
std::string utc_offset_text(std::int32_t offset_s);

/// "8,760 hours from 2022-01-01 00:00 to 2023-01-01 00:00 (America/Chicago)", or "24 hours".
std::string period_text(const Timeline& timeline);

}  // namespace meritsweep
