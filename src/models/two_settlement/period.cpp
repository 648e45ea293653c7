#include "models/two_settlement/period.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/text.hpp"

namespace meritsweep::two_settlement {
namespace {

/// The position in `days` of the one that `start` names, by its date or its number in the whole load.
std::size_t first_day(const Timeline& timeline, const std::vector<HourRange>& days,
                      const std::string& start) {
    const auto number_of = [&](const HourRange& day) {
        return timeline.local(day.begin).day_number - timeline.local(0).day_number + 1;
    };
    const auto number = parse_number(start);
    for (std::size_t i = 0; i < days.size(); ++i) {
        if (number ? static_cast<double>(number_of(days[i])) == *number
                   : timeline.start_utc_s && timeline.date(days[i].begin) == start) {
            return i;
        }
    }
    const std::string dates =
        timeline.start_utc_s ? fmt::format("a date from {} to {}, or ", timeline.date(days.front().begin),
                                           timeline.date(days.back().begin))
                             : "";
    throw ParameterError("start",
                         fmt::format("start is {}, which is not a day of the data. Give {}a day's number "
                                     "from {} to {}.",
                                     start, dates, number_of(days.front()), number_of(days.back())));
}

}  // namespace

std::string Days::date(std::size_t hour) const {
    return timeline->start_utc_s ? timeline->date(first_hour + hour) : "";
}

std::string Days::time(std::size_t hour) const {
    if (!timeline->start_utc_s) return "";
    return fmt::format("{} {:02}:00", date(hour), timeline->local(first_hour + hour).hour);
}

std::string Days::day_name(std::size_t day) const {
    if (!timeline->start_utc_s) return fmt::format("day {}", day + 1);
    return fmt::format("day {} ({})", day + 1, date(days[day].begin));
}

Days chosen_period(const Scenario& scenario) {
    const Timeline& timeline = scenario.timeline();
    const std::vector<HourRange> days = timeline.days(scenario.hours());
    const auto start = scenario[start_day];
    const std::size_t first = start ? first_day(timeline, days, *start) : 0;
    auto count = static_cast<std::size_t>(scenario[day_count]);
    if (!start && scenario[market::hours]) count = std::min(count, days.size());
    if (first + count > days.size()) {
        throw ParameterError(
            start ? start_day.name : day_count.name,
            fmt::format("days is {}, but the data hold only {} from the start. Lower days, or "
                        "start earlier.",
                        count, counted(days.size() - first, "day")));
    }
    Days period{.timeline = &timeline,
                .first_hour = days[first].begin,
                .lookahead_h = static_cast<std::size_t>(scenario[horizon_h] - 24)};
    for (std::size_t i = first; i < first + count; ++i) {
        period.days.push_back({days[i].begin - period.first_hour, days[i].end - period.first_hour});
    }
    period.hours = std::min(period.settled_hours() + period.lookahead_h, timeline.hours - period.first_hour);
    return period;
}

}  // namespace meritsweep::two_settlement
