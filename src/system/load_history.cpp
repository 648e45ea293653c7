#include "system/load_history.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>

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

}  // namespace meritsweep
