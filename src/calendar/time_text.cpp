#include "calendar/time_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>

#include "core/text.hpp"

namespace meritsweep {

std::string wall_time_text(std::int64_t wall_s) {
    namespace chrono = std::chrono;
    const chrono::seconds time(wall_s);
    const auto day = chrono::floor<chrono::days>(time);
    const auto seconds = (time - day).count();
    // Every row of an hourly table has a time, and formatting it in full would take longer than all the
    // numbers.
    thread_local std::pair<std::int64_t, std::string> last_date{0, date_of(0)};
    if (last_date.first != day.count()) last_date = {day.count(), date_of(day.count())};
    std::string text;
    text.reserve(last_date.second.size() + 10);
    text += last_date.second;
    const auto append = [&](char mark, std::int64_t value) {
        text += {mark, static_cast<char>('0' + value / 10), static_cast<char>('0' + value % 10)};
    };
    append('T', seconds / 3600);
    append(':', seconds / 60 % 60);
    if (seconds % 60 != 0) append(':', seconds % 60);
    return text;
}

std::optional<std::string> utc_text(const Timeline& timeline, std::size_t hour) {
    if (!timeline.start_utc_s) return std::nullopt;
    return wall_time_text(*timeline.start_utc_s + 3600 * static_cast<std::int64_t>(hour)) + "Z";
}

std::string date_of(std::int64_t day_number) {
    const std::chrono::year_month_day date{std::chrono::sys_days(std::chrono::days(day_number))};
    return fmt::format("{:04}-{:02}-{:02}", static_cast<int>(date.year()),
                       static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()));
}

std::optional<std::int64_t> day_number_of(std::string_view date) {
    if (date.size() != 10) return {};
    const auto part = [&](std::size_t start, std::size_t length) {
        return static_cast<int>(
            std::clamp(parse_number(date.substr(start, length)).value_or(0), 0.0, 9999.0));
    };
    const auto day = std::chrono::year(part(0, 4)) / part(5, 2) / part(8, 2);
    if (!day.ok()) return {};
    const std::int64_t number = std::chrono::sys_days(day).time_since_epoch().count();
    return date_of(number) == date ? std::optional(number) : std::nullopt;
}

std::string utc_offset_text(std::int32_t offset_s) {
    if (offset_s == 0) return "Z";
    const int minutes = std::abs(offset_s) / 60;
    return fmt::format("{}{:02}:{:02}", offset_s < 0 ? '-' : '+', minutes / 60, minutes % 60);
}

std::string period_text(const Timeline& timeline) {
    if (!timeline.start_utc_s) return counted(timeline.hours, "hour");
    const auto& offsets = timeline.utc_offset_s;
    const auto text = [](std::int64_t wall_s) { return wall_time_text(wall_s).replace(10, 1, " "); };
    const std::int64_t end = *timeline.start_utc_s + 3600 * static_cast<std::int64_t>(timeline.hours);
    return fmt::format("{} from {} to {} ({})", counted(timeline.hours, "hour"),
                       text(*timeline.start_utc_s + (offsets.empty() ? 0 : offsets.front())),
                       text(end + (offsets.empty() ? 0 : offsets.back())),
                       timeline.time_zone.empty() ? "no time zone given" : timeline.time_zone);
}

}  // namespace meritsweep
