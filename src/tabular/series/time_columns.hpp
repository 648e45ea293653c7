#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "tabular/table/input_table.hpp"

namespace meritsweep {

/// The columns of a table that say when each row is. With none, the rows are consecutive hours.
struct TimeColumns {
    using Column = std::optional<std::size_t>;

    Column stamp;        ///< A date, with or without the time of day.
    Column local_stamp;  ///< One that is called local, beside a `stamp` that is not.
    Column rival_stamp;  ///< One with other dates, which might as well have been the `stamp`.
    Column utc_end;      ///< One that ends each interval in UTC, whether or not it is the `stamp`.
    Column unix_time;
    Column time_of_day;
    Column year, month, week, day, hour, minute;
    Column period;    ///< Numbered from 1 within the day or, beside `hour`, within the hour.
    Column zone;      ///< EST, EDT or America/New_York, row by row.
    Column repeated;  ///< Y in the second pass through autumn's repeated hour.

    std::vector<std::size_t> all;     ///< These, and other columns of times that are not needed.
    std::optional<bool> says_ending;  ///< If the header tells whether times end their interval.
    std::string written_zone;         ///< The zone of the times, if the header names it.
    std::string zone_abbreviation;    ///< By which it does, if that stands for a fixed offset.
    bool has_times_of_day = false;    ///< Or numbered hours or periods.
    std::string local_zone;           ///< A zone other than UTC that any column of times names.
};

/// Looks at headers and cells; only at the columns that the key `time_column` names, if `options` has it.
TimeColumns find_time_columns(const InputTable& table, const Node& options);

/// The whole number in "7", "7.0", "HE07" or "w7".
std::optional<int> parse_ordinal(std::string_view text);

struct NumberedHour {
    int number = 0;
    bool is_repeat = false;
};

/// The same, or with a mark that tells autumn's two passes apart: "02X", "2*", "3A" and "3B".
std::optional<NumberedHour> parse_numbered_hour(std::string_view text);

}  // namespace meritsweep
