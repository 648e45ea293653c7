#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace meritsweep {

/// What a workbook's number stands for.
enum class CellFormat : std::uint8_t { number, percentage, date, time, date_and_time };

/// From a style's number format: its `code`, or its `id` if it is built in and so has no code.
CellFormat cell_format(unsigned id, std::string_view code);

/// The number as a clean CSV file would hold it: "12.5", "2%", "2022-12-01 01:00:00".
std::string cell_text(double number, CellFormat format, bool counts_from_1904);

}  // namespace meritsweep
