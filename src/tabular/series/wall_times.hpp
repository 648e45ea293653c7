#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "tabular/series/clock.hpp"
#include "tabular/series/time_columns.hpp"

namespace meritsweep {

/// A row's time as the file has it.
struct WallTime {
    std::int64_t wall_s = 0;
    std::int64_t elapsed_s =
        0;  ///< Real time after `wall_s`: settlement periods count on through a clock change.
    std::optional<std::int32_t> utc_offset_s;
    bool is_repeat = false;
    bool is_padding = false;       ///< A 0 that fills a place which only longer days need, such as hour 25.
    const Clock* clock = nullptr;  ///< If the row names its own: one of `WallTimes::clocks`.
};

struct WallTimes {
    std::vector<WallTime> rows;
    bool dated = true;              ///< Otherwise hour 1 begins at time 0.
    bool whole_days = false;        ///< No row has a time of day.
    std::int64_t step_s = 0;        ///< If the numbering implies it.
    std::optional<bool> ending;     ///< Whether the times end their intervals, if that is known.
    bool numbered_by_ends = false;  ///< The hours were numbered from 1, and `wall_s` is already their start.
    std::map<std::string, std::optional<Clock>> clocks;  ///< By their names in a column of zones.
};

/// `options` has the keys `date_order`, `stamps` and `step_minutes`; `clock` is the one the times are on.
WallTimes read_wall_times(const InputTable& table, TimeColumns columns, const Clock& clock,
                          const std::vector<bool>& is_nonzero, const Node& options);

}  // namespace meritsweep
