#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "tabular/series/read_series.hpp"
#include "tabular/table/input_table.hpp"

namespace meritsweep {

/// Whether a column only numbers the rows, by its header or by counting them.
bool numbers_the_rows(const InputTable& table, std::size_t column);

/// Warns if such a column counts by ones but leaps, as it does once rows with gaps are deleted.
void warn_of_leaping_index(const InputTable& table, std::size_t column, Inputs& inputs);

/// A series that a table offers and that the user has not named: a column, or a group of rows.
struct Offered {
    std::string name;
    std::optional<Measure> unit;
};

/// The places of those that hold what `request` asks for, and not a price, a temperature or the wind beside
/// a load. Says which it leaves out, and refuses a choice that it cannot make. `key` is what chooses them.
std::vector<std::size_t> of_requested_subject(const std::vector<Offered>& offered,
                                              const SeriesRequest& request, const std::string& key,
                                              const Location& where, Inputs& inputs);

}  // namespace meritsweep
