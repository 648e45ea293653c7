#include "calendar/timeline.hpp"

#include <chrono>

namespace meritsweep {
namespace {

template <class Key>
std::vector<HourRange> runs_of(HourRange within, const Key& key) {
    std::vector<HourRange> runs;
    std::int64_t previous = 0;
    for (std::size_t hour = within.begin; hour < within.end; ++hour) {
        const std::int64_t current = key(hour);
        if (runs.empty() || current != previous) runs.push_back({hour, hour});
        ++runs.back().end;
        previous = current;
    }
    return runs;
}

}  // namespace

LocalHour Timeline::local(std::size_t hour) const {
    namespace chrono = std::chrono;
    const chrono::sys_days undated = chrono::year(hours == 8784 ? 2024 : 2001) / 1 / 1;
    const auto start = start_utc_s ? chrono::sys_seconds(chrono::seconds(*start_utc_s)) : undated;
    const auto time = start + chrono::hours(static_cast<std::int64_t>(hour)) +
                      chrono::seconds(utc_offset_s.empty() ? 0 : utc_offset_s[hour]);
    const auto day = chrono::floor<chrono::days>(time);
    const chrono::year_month_day date(day);
    return {.day_number = day.time_since_epoch().count(),
            .year = static_cast<int>(date.year()),
            .month = static_cast<int>(static_cast<unsigned>(date.month())),
            .day = static_cast<int>(static_cast<unsigned>(date.day())),
            .hour = static_cast<int>(chrono::floor<chrono::hours>(time - day).count()),
            .weekday = static_cast<int>(chrono::weekday(day).iso_encoding())};
}

std::vector<HourRange> Timeline::days(HourRange within) const {
    return runs_of(within, [this](std::size_t hour) { return local(hour).day_number; });
}

std::vector<HourRange> Timeline::months(HourRange within) const {
    return runs_of(within, [this](std::size_t hour) { return local(hour).month; });
}

}  // namespace meritsweep
