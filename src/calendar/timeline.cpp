#include "calendar/timeline.hpp"

#include <algorithm>
#include <chrono>

#include <fmt/format.h>

#include "calendar/time_text.hpp"
#include "core/error.hpp"
#include "core/text.hpp"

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

HourRange Timeline::hours_of_day(std::int64_t day_number) const {
    const auto first_from = [this](std::int64_t day) {
        HourRange search{0, hours};
        while (search.size() > 0) {
            const std::size_t middle = search.begin + search.size() / 2;
            search = local(middle).day_number >= day ? HourRange{search.begin, middle}
                                                     : HourRange{middle + 1, search.end};
        }
        return search.begin;
    };
    return {first_from(day_number), first_from(day_number + 1)};
}

std::string Timeline::date(std::size_t hour) const {
    return date_of(local(hour).day_number);
}

HourRange parse_hours(const std::string& parameter, std::string_view text, const Timeline& timeline,
                      HourRange within) {
    if (std::ranges::count(text, '-') < 2) return parse_hour_range(parameter, text, within);
    const auto unfit = [&](const std::string& cause) {
        return ParameterError(parameter, fmt::format("{} has \"{}\", but {}.", parameter, text, cause));
    };
    const auto dots = text.find("..");
    const auto first = day_number_of(trimmed(text.substr(0, dots)));
    const auto last = dots == std::string_view::npos ? first : day_number_of(trimmed(text.substr(dots + 2)));
    if (!first || !last)
        throw unfit("days must be real dates, as in \"2022-07-11\" or \"2022-07-11..2022-07-17\"");
    if (!timeline.start_utc_s)
        throw unfit("the load's hours have no times. Give their numbers, as in \"13-16\"");
    if (*first > *last) throw unfit("its first day must not be after its last");
    const HourRange opening = timeline.hours_of_day(*first);
    const HourRange closing = timeline.hours_of_day(*last);
    if (opening.size() == 0 || closing.size() == 0)
        throw unfit(
            fmt::format("the load runs from {} to {}", timeline.date(0), timeline.date(timeline.hours - 1)));
    const HourRange range{opening.begin, closing.end};
    if (range.begin < within.begin || range.end > within.end)
        throw unfit(
            fmt::format("those are hours {}, and only {} are studied", to_text(range), to_text(within)));
    return range;
}

std::vector<HourRange> Timeline::months(HourRange within) const {
    return runs_of(within, [this](std::size_t hour) { return local(hour).month; });
}

}  // namespace meritsweep
