#include "formats/year_dates.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <tuple>

#include "core/text.hpp"

namespace meritsweep {
namespace {

using TimeOfYear = std::tuple<int, int, int>;

/// In UTC, since clocks change on other days in each year.
std::vector<TimeOfYear> times_of_year(const Timeline& timeline) {
    const Timeline utc{timeline.hours, timeline.start_utc_s};
    std::vector<TimeOfYear> times;
    times.reserve(utc.hours);
    for (std::size_t hour = 0; hour < utc.hours; ++hour) {
        const LocalHour time = utc.local(hour);
        times.emplace_back(time.month, time.day, time.hour);
    }
    return times;
}

/// For each of the `wanted` times, the first of the `known` that is the same; 29 February may take the 28th.
/// Empty if there is one that has none.
std::vector<std::size_t> hours_by_date(const std::vector<TimeOfYear>& wanted,
                                       const std::vector<TimeOfYear>& known) {
    std::map<TimeOfYear, std::size_t> places;
    for (std::size_t hour = 0; hour < known.size(); ++hour) places.emplace(known[hour], hour);
    std::vector<std::size_t> hours;
    for (const auto& [month, day, hour] : wanted) {
        auto place = places.find({month, day, hour});
        if (place == places.end() && month == 2 && day == 29) place = places.find({2, 28, hour});
        if (place == places.end()) return {};
        hours.push_back(place->second);
    }
    return hours;
}

}  // namespace

void match_system_by_date(WeatherYear& year, const Node& node, SystemReading& reading) {
    const Timeline& own = reading.system.timeline();
    if (!year.load || !year.load->timeline.start_utc_s || !own.start_utc_s) return;
    const Timeline& timeline = year.load->timeline;
    const LocalHour first = timeline.local(0);
    const bool begins_alike = first.month == own.local(0).month && first.day == own.local(0).day;
    if (begins_alike && timeline.hours == own.hours) return;

    const auto hours = hours_by_date(times_of_year(timeline), times_of_year(own));
    std::vector<std::string> by_row;
    for (Plant& plant : year.plants) {
        const char* key = names_of_kind(plant.kind).key;
        if (node.find(key) != nullptr) continue;
        if (hours.empty()) {
            if (std::ranges::count(by_row, key) == 0) by_row.emplace_back(key);
            continue;
        }
        const std::vector<double> forecast_mw = std::exchange(plant.forecast_mw, {});
        for (const std::size_t hour : hours) plant.forecast_mw.push_back(forecast_mw[hour]);
    }
    for (const char* key : {"availability", "planned_outages", "inflow", "link_capacity"}) {
        if (reading.root.find(key) != nullptr) by_row.emplace_back(key);
    }
    if (begins_alike || by_row.empty()) return;
    reading.inputs.warn(
        node.where,
        fmt::format("a weather year begins on another date than the system's load, but the system's {} "
                    "will count from its first hour. Begin both on the same day of the year.",
                    listed(by_row)));
}

}  // namespace meritsweep
