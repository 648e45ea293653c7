#pragma once

#include <string>
#include <vector>

#include "models/two_settlement/spec.hpp"

namespace meritsweep::two_settlement {

/// The simulated days. Hours count from the first day's start.
struct Days {
    const Timeline* timeline = nullptr;
    std::size_t first_hour = 0;  ///< In the whole load.
    std::vector<HourRange> days;
    std::size_t lookahead_h = 0;  ///< By which a day-ahead market runs past its day.
    std::size_t hours = 0;        ///< With the last day's lookahead, as far as the data reach.

    HourRange in_load(std::size_t count) const { return {first_hour, first_hour + count}; }
    std::size_t settled_hours() const { return days.back().end; }

    /// As tables give it: from 1 in the whole load.
    std::size_t number(std::size_t hour) const { return first_hour + hour + 1; }

    /// "2020-07-17" and "2020-07-17 16:00"; empty if the load's hours are only numbered.
    std::string date(std::size_t hour) const;
    std::string time(std::size_t hour) const;

    /// "day 1 (2020-07-17)".
    std::string day_name(std::size_t day) const;
};

/// What `start`, `days` and `horizon_h` pick from `hours`. Throws ParameterError.
Days chosen_period(const Scenario& scenario);

}  // namespace meritsweep::two_settlement
