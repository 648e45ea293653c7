#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace meritsweep {

/// What a workbook's number stands for. Times, also `elapsed` ones such as [h]:mm, count in days.
/// A `percentage` is a share, and a number `in_percent` is followed by the sign as it stands.
enum class CellFormat : std::uint8_t { number, percentage, in_percent, date, time, date_and_time, elapsed };

/// From a style's number format: its `code`, or its `id` if it is built in and so has no code.
CellFormat cell_format(unsigned id, std::string_view code);

/// The number as a clean CSV file would hold it: "12.5", "2%", "2022-12-01 01:00:00".
std::string cell_text(double number, CellFormat format, bool counts_from_1904);

/// The days in an ISO 8601 duration, "PT36H", or in a time of day with no true date, "T13:30:00".
std::optional<double> days_of_iso_time(std::string_view text);

}  // namespace meritsweep
