#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "tabular/series/read_series.hpp"
#include "tabular/series/row_times.hpp"

namespace meritsweep {

/// Where a table's series are: each column within each group of rows is one.
struct ValueColumns {
    std::vector<std::size_t> columns;
    std::vector<RowGroup> groups;  ///< One, without a name, unless the table is in long form.
    bool chosen = false;           ///< By name, and not merely for holding numbers.
};

/// Follows the keys `column` and `by` of `options`. `header_groups` are those of a LevelledTable.
ValueColumns find_value_columns(const InputTable& table, const std::vector<std::string>& header_groups,
                                const TimeColumns& times, const Node& options, const SeriesRequest& request,
                                Inputs& inputs);

}  // namespace meritsweep
