#pragma once

#include <cstddef>
#include <optional>

#include "tabular/table/input_table.hpp"

namespace meritsweep {

/// Whether a column only numbers the rows, by its header or by counting them.
bool numbers_the_rows(const InputTable& table, std::size_t column);

/// Whether it holds a site's or a zone's number, the same in every row.
bool is_constant_code(const InputTable& table, std::size_t column);

/// An index from 0 or 1 that leaps, as it does once rows with gaps are deleted, and so must count the hours.
/// Whole days may be left out on purpose, such as 29 February.
std::optional<std::size_t> index_with_gaps(const InputTable& table);

/// Warns if an index counts by ones but leaps, and the rows are read as they stand.
void warn_of_leaping_index(const InputTable& table, std::size_t column, Inputs& inputs);

}  // namespace meritsweep
