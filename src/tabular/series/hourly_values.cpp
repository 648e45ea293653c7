#include "tabular/series/hourly_values.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace meritsweep {
namespace {

/// The last value lasts as long as any other did, so that Friday's price covers the weekend.
void hold_until_next(std::vector<Interval>& intervals, const RowTimes& times) {
    constexpr std::int64_t for_ever = std::int64_t{1} << 40U;
    std::int64_t longest = 0;
    for (std::size_t i = 0; i + 1 < intervals.size(); ++i) {
        intervals[i].end_s = intervals[i + 1].start_s;
        longest = std::max(longest, intervals[i].end_s - intervals[i].start_s);
    }
    if (longest >= 28 * day_s) longest += 3 * day_s;                      // Months differ in length.
    if (!times.dated && times.step_s == 7 * day_s) longest += 2 * day_s;  // A year is more than 52 weeks.
    const bool open_ended = longest == 0 || (!times.dated && !times.whole_days);
    intervals.back().end_s = intervals.back().start_s + (open_ended ? for_ever : longest);
}

void last_one_step(std::vector<Interval>& intervals, std::int64_t step_s) {
    const auto follows_by_an_hour = [&](std::size_t i) {
        return i == 0 || i == intervals.size() || intervals[i].start_s - intervals[i - 1].start_s == hour_s;
    };
    for (std::size_t i = 0; i < intervals.size(); ++i) {
        // Markets change their step, so a file of quarter hours may have a stretch of whole ones.
        const bool is_hourly = intervals.size() > 1 && follows_by_an_hour(i) && follows_by_an_hour(i + 1);
        Interval& interval = intervals[i];
        interval.end_s = interval.start_s + (is_hourly ? hour_s : std::min(step_s, hour_s));
        if (i + 1 < intervals.size()) interval.end_s = std::min(interval.end_s, intervals[i + 1].start_s);
    }
    if (intervals.size() < 3) return;
    const std::size_t last = intervals.size() - 1;
    const auto length = [&](std::size_t i) { return intervals[i].end_s - intervals[i].start_s; };
    if (length(last - 1) == length(last - 2))
        intervals[last].end_s = intervals[last].start_s + length(last - 1);
}

}  // namespace

Intervals intervals_of(const RowGroup& group, const RowTimes& times, bool held) {
    Intervals result{.rows = group.rows};
    std::erase_if(result.rows, [&](std::size_t row) { return !times.start_s[row]; });
    std::ranges::stable_sort(result.rows, {}, [&](std::size_t row) { return times.start_s[row]; });
    auto& intervals = result.intervals;
    for (std::size_t i = 0; i < result.rows.size(); ++i) {
        const std::int64_t start_s = times.start_s[result.rows[i]].value_or(0);
        if (!intervals.empty() && intervals.back().start_s == start_s) {
            ++intervals.back().count;
        } else {
            intervals.push_back({.start_s = start_s, .first = i});
        }
    }
    if (held && !intervals.empty()) {
        hold_until_next(intervals, times);
    } else {
        last_one_step(intervals, times.step_s);
    }
    return result;
}

HourlyValues hourly_values(const std::vector<Interval>& intervals, const std::vector<double>& values,
                           const HourGrid& grid, bool summed) {
    HourlyValues hourly{std::vector<double>(grid.hours, std::numeric_limits<double>::quiet_NaN()),
                        std::vector<bool>(grid.hours)};
    std::size_t first = 0;
    for (std::size_t hour = 0; hour < grid.hours; ++hour) {
        const std::int64_t from = grid.time_of(hour), to = from + hour_s;
        while (first < intervals.size() && intervals[first].end_s <= from) ++first;
        // Weights are in units of the first piece, so that equal steps give the plain mean, bit for bit.
        double sum = 0, weights = 0, unit_s = 0;
        std::int64_t covered_s = 0;
        for (std::size_t i = first; i < intervals.size() && intervals[i].start_s < to; ++i) {
            if (std::isnan(values[i])) continue;
            const std::int64_t overlap_s =
                std::min(intervals[i].end_s, to) - std::max(intervals[i].start_s, from);
            if (covered_s == 0) unit_s = static_cast<double>(overlap_s);
            const double weight =
                static_cast<double>(overlap_s) /
                (summed ? static_cast<double>(intervals[i].end_s - intervals[i].start_s) : unit_s);
            sum += weight * values[i];
            weights += weight;
            covered_s += overlap_s;
        }
        if (covered_s == 0) continue;
        hourly.values[hour] = sum / (summed ? static_cast<double>(covered_s) / hour_s : weights);
        hourly.complete[hour] = covered_s == hour_s;
    }
    return hourly;
}

}  // namespace meritsweep
