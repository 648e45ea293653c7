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
    std::string group;  ///< What stands above the name, in a header of several rows.
};

/// The places of those that hold what `request` asks for, and not a price, a temperature or the wind beside
/// a load. Says which it leaves out, and refuses a choice that it cannot make. `key` is what chooses them.
std::vector<std::size_t> of_requested_subject(const std::vector<Offered>& offered,
                                              const SeriesRequest& request, const std::string& key,
                                              const Location& where, Inputs& inputs);

}  // namespace meritsweep
