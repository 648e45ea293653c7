#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "tabular/table/cells.hpp"

namespace meritsweep {

/// The row that names the columns, below any titles and notes. There must be a row.
std::size_t find_header(const Cells& cells);

/// Whether the row holds only numbers and dates, from its first cell on, and so is no header.
bool holds_only_figures(const Cells& cells, std::size_t row);

/// Whether the row holds only units of measure, as some tables have below the header.
bool holds_only_units(const Cells& cells, std::size_t row);

/// The headers that `name` matches best: exactly; or in any letter case, spacing and punctuation; or
/// once a unit in brackets or a sign of percentages is taken off the header's end.
std::vector<std::size_t> matching_headers(const std::vector<std::string>& headers, std::string_view name);

/// The lower-case words of a header: "Time (CET/CEST)" gives time, cet and cest.
std::vector<std::string> header_words(std::string_view header);

/// "Outage rate (%)", "loss_pct".
bool names_percentages(std::string_view header);

}  // namespace meritsweep
