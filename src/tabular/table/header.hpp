#pragma once

#include <cstddef>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tabular/table/cells.hpp"

namespace meritsweep {

/// The row that names the columns, below any titles and notes. There must be a row.
std::size_t find_header(const Cells& cells);

/// The header of a report whose first column gives each row's kind: C for a comment, H or I for a header, D
/// for data and T for the trailer, as ISO New England and AEMO write them. Nothing for any other table.
std::optional<std::size_t> header_of_records(const Cells& cells);

/// A number, a date or a time.
bool is_figure(std::string_view cell);
bool has_figure(const Cells& cells, std::size_t row);

/// What a spreadsheet shows for a formula that failed: "#N/A", "#DIV/0!".
bool is_error_value(std::string_view cell);

/// Whether the row holds only numbers and dates, from its first cell on, and so is no header.
bool holds_only_figures(const Cells& cells, std::size_t row);

/// Whether the row holds only units of measure, as some tables have below the header.
bool holds_only_units(const Cells& cells, std::size_t row);

/// The headers that `name` matches best: exactly; or in any letter case, spacing and punctuation; or
/// once a unit in brackets or a sign of percentages is taken off the header's end.
std::vector<std::size_t> matching_headers(const std::vector<std::string>& headers, std::string_view name);

/// The lower-case words of a header: "Time (CET/CEST)" gives time, cet and cest.
std::vector<std::string> header_words(std::string_view header);

bool has_any_word(std::string_view header, std::initializer_list<std::string_view> words);

/// "Outage rate (%)", "loss_pct".
bool names_percentages(std::string_view header);

}  // namespace meritsweep
