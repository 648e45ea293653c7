#include "system/load_history.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cmath>

#include "core/text.hpp"

namespace meritsweep {

LoadDays whole_days(const Timeline& timeline, const std::vector<double>& load_mw,
                    const std::vector<double>& temperature) {
    LoadDays days;
    for (const HourRange hours : timeline.days({0, timeline.hours})) {
        LoadDay day{timeline.local(hours.begin).day_number};
        bool whole = hours.size() == hours_of_a_day;
        for (std::size_t h = 0; whole && h < hours_of_a_day; ++h) {
            day.load_mw[h] = load_mw[hours.begin + h];
            day.temperature[h] = temperature[hours.begin + h];
            whole = !std::isnan(day.load_mw[h] + day.temperature[h]) &&
                    timeline.local(hours.begin + h).hour == static_cast<int>(h);
        }
        if (whole) days.push_back(day);
    }
    return days;
}

const LoadDay* find_day(const LoadDays& days, std::int64_t number) {
    const auto found = std::ranges::lower_bound(days, number, {}, &LoadDay::number);
    return found != days.end() && found->number == number ? &*found : nullptr;
}

int weekday_of(std::int64_t day_number) {
    return static_cast<int>(
        std::chrono::weekday(std::chrono::sys_days(std::chrono::days(day_number))).iso_encoding());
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

}  // namespace meritsweep
