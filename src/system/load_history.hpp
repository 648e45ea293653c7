#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "calendar/time_text.hpp"
#include "calendar/timeline.hpp"

namespace meritsweep {

inline constexpr std::size_t hours_of_a_day = 24;

/// A value for each hour of a day on the local clock, from midnight.
using DayValues = std::array<double, hours_of_a_day>;

struct LoadDay {
    std::int64_t number = 0;  ///< Days since 1970-01-01.
    DayValues load_mw{};
    DayValues temperature{};
};

/// In order of date.
using LoadDays = std::vector<LoadDay>;

/// The local days that have 24 hours and no NaN in either series.
LoadDays whole_days(const Timeline& timeline, const std::vector<double>& load_mw,
                    const std::vector<double>& temperature);

/// Null if that day is not among them.
const LoadDay* find_day(const LoadDays& days, std::int64_t number);

/// 1 (Monday) to 7.
int weekday_of(std::int64_t day_number);

}  // namespace meritsweep
