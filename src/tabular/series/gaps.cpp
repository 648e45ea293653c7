#include "tabular/series/gaps.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace meritsweep {
namespace {

/// A gap at either end takes the nearest value.
void bridge(std::vector<double>& values, bool interpolated) {
    for (std::size_t begin = 0; begin < values.size(); ++begin) {
        std::size_t end = begin;
        while (end < values.size() && std::isnan(values[end])) ++end;
        if (end == begin) continue;
        const double before = values[begin > 0 ? begin - 1 : end];
        const double after = interpolated && end < values.size() ? values[end] : before;
        const auto steps = static_cast<double>(end - begin + 1);
        for (std::size_t hour = begin; hour < end; ++hour) {
            values[hour] = before + (after - before) * static_cast<double>(hour - begin + 1) / steps;
        }
        begin = end;
    }
}

/// A gap in the first day takes the next day's value.
void repeat_days(std::vector<double>& values) {
    for (std::size_t hour = 24; hour < values.size(); ++hour) {
        if (std::isnan(values[hour])) values[hour] = values[hour - 24];
    }
    for (std::size_t hour = values.size(); hour-- > 24;) {
        if (std::isnan(values[hour - 24])) values[hour - 24] = values[hour];
    }
}

}  // namespace

const std::vector<std::string>& fill_rules() {
    static const std::vector<std::string> rules{"interpolate", "previous", "previous_day", "zero"};
    return rules;
}

bool fill_gaps(std::vector<double>& values, const std::string& rule) {
    const auto is_gap = [](double value) { return std::isnan(value); };
    if (rule == "zero") {
        std::ranges::replace_if(values, is_gap, 0.0);
    } else if (rule == "previous_day") {
        repeat_days(values);
    } else if (!std::ranges::all_of(values, is_gap)) {
        bridge(values, rule == "interpolate");
    }
    return std::ranges::none_of(values, is_gap);
}

void remove_dips(HourlyValues& hourly, double share) {
    const std::vector<double> values = hourly.values;
    std::vector<double> around;
    for (std::size_t hour = 0; hour < values.size(); ++hour) {
        around.clear();
        for (std::size_t i = std::max<std::size_t>(hour, 3) - 3; i < std::min(hour + 4, values.size()); ++i) {
            if (!std::isnan(values[i])) around.push_back(values[i]);
        }
        std::ranges::sort(around);
        if (!around.empty() && values[hour] < share * around[around.size() / 2]) {
            hourly.values[hour] = std::numeric_limits<double>::quiet_NaN();
            hourly.complete[hour] = false;
        }
    }
}

}  // namespace meritsweep
