#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "calendar/hour_range.hpp"

namespace meritsweep {

/// The start of an hour on the system's own clock.
struct LocalHour {
    std::int64_t day_number = 0;  ///< Days since 1970-01-01.
    int year = 0;
    int month = 0;    ///< 1 to 12.
    int day = 0;      ///< 1 to 31.
    int hour = 0;     ///< 0 to 23.
    int weekday = 0;  ///< 1 (Monday) to 7.
};

/// Consecutive hours. Hours that are only numbered begin at midnight on Monday 1 January 2001, or 2024 if
/// there are 8,784 of them, so that days and months exist for every load.
struct Timeline {
    std::size_t hours = 0;
    std::optional<std::int64_t>
        start_utc_s;  ///< Unix time of the first hour's start, if the hours have times.
    std::vector<std::int32_t> utc_offset_s;  ///< Of the local clock, for each hour; empty means UTC.
    std::string time_zone;

    LocalHour local(std::size_t hour) const;

    /// The hours of each local day or month that `within` touches, cut to `within`.
    std::vector<HourRange> days(HourRange within) const;
    std::vector<HourRange> months(HourRange within) const;

    /// The hours of a local day; none if it is not among them.
    HourRange hours_of_day(std::int64_t day_number) const;
    /// "2022-07-11": the local day of an hour.
    std::string date(std::size_t hour) const;
};

/// Reads "13-16", "5", "2022-07-11" or "2022-07-11..2022-07-17". Throws ParameterError, naming `parameter`,
/// unless it lies inside `within`.
HourRange parse_hours(const std::string& parameter, std::string_view text, const Timeline& timeline,
                      HourRange within);

}  // namespace meritsweep
