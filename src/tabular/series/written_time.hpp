#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace meritsweep {

constexpr int first_year = 1900;
constexpr int last_year = 2200;

/// A date, a time of day or both, as a cell has them. Of a range, "00:00 - 01:00", only its start.
struct WrittenTime {
    enum class Order { no_date, settled, day_first_likely, open };

    Order order = Order::no_date;
    int year = 0;
    int month = 0;                        ///< Unless the order is settled, the first number of "03/04/2022",
    int day = 0;                          ///< and this the second.
    std::optional<std::int32_t> seconds;  ///< Since midnight; 24:00 gives 86,400.
    std::optional<std::int32_t> utc_offset_s;
    std::string zone;        ///< An abbreviation, in lower case.
    bool is_repeat = false;  ///< Marked as the second pass through autumn's repeated hour.
    bool is_range = false;

    bool has_date() const { return order != Order::no_date; }

    /// Seconds from 1970 to the date's midnight; nothing if there is no such date.
    std::optional<std::int64_t> midnight(bool day_first = false) const;
};

std::optional<WrittenTime> parse_written_time(std::string_view text);

/// The same, or a spreadsheet's count of days, which is left when a date loses its format: 44632.5.
std::optional<WrittenTime> parse_time_or_day_count(std::string_view text);

/// A date without a year, with or without a time of day: "31.12.", "31.12. 23:00", "31-Dec". It is given a
/// leap year.
std::optional<WrittenTime> parse_day_of_any_year(std::string_view text);

/// "Z", "UTC", "+10:00", "-0600" or "UTC+10".
std::optional<std::int32_t> parse_utc_offset(std::string_view text);

}  // namespace meritsweep
