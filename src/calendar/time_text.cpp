#include "calendar/time_text.hpp"

#include <fmt/core.h>

#include <chrono>
#include <cstdlib>

#include "core/text.hpp"

namespace meritsweep {

std::string wall_time_text(std::int64_t wall_s) {
    namespace chrono = std::chrono;
    const chrono::sys_seconds time{chrono::seconds(wall_s)};
    const auto day = chrono::floor<chrono::days>(time);
    const chrono::year_month_day date(day);
    const auto seconds = (time - day).count();
    return fmt::format("{}-{:02}-{:02}T{:02}:{:02}{}", static_cast<int>(date.year()),
                       static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()), seconds / 3600,
                       seconds / 60 % 60, seconds % 60 == 0 ? "" : fmt::format(":{:02}", seconds % 60));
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
