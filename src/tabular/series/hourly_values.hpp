#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "tabular/series/row_times.hpp"

namespace meritsweep {

/// Consecutive hours, on the scale of RowTimes.
struct HourGrid {
    std::int64_t start_s = 0;
    std::size_t hours = 0;

    std::int64_t time_of(std::size_t hour) const {
        return start_s + hour_s * static_cast<std::int64_t>(hour);
    }
    std::int64_t end_s() const { return time_of(hours); }
};

/// A time of a series, and its rows: `count` of `Intervals::rows` from `first`.
struct Interval {
    std::int64_t start_s = 0;
    std::int64_t end_s = 0;
    std::size_t first = 0;
    std::size_t count = 1;
};

struct Intervals {
    std::vector<std::size_t> rows;  ///< In order of time, and then of the file.
    std::vector<Interval> intervals;
};

/// Each row lasts one step or, with `held`, until the next row.
Intervals intervals_of(const RowGroup& group, const RowTimes& times, bool held);

/// One column's values, hour by hour.
struct HourlyValues {
    std::vector<double> values;  ///< The mean over time of what there is of the hour; NaN if nothing.
    std::vector<bool> complete;
};

/// `values` has one for each interval, NaN where it is missing. With `summed`, each is an amount in its
/// interval, such as MWh, and not a rate.
HourlyValues hourly_values(const std::vector<Interval>& intervals, const std::vector<double>& values,
                           const HourGrid& grid, bool summed);

}  // namespace meritsweep
