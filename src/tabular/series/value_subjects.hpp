#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "tabular/series/read_series.hpp"
#include "tabular/table/input_table.hpp"

namespace meritsweep {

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

/// Operators put the system's total beside its zones, and adding up every column would count it twice. Takes
/// out of a power one that is called so and is about their sum, and warns of one that is only either.
void leave_out_total(Series& series, const SeriesRequest& request, const Location& where, Inputs& inputs);

}  // namespace meritsweep
