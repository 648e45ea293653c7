#pragma once

#include <optional>

#include "tabular/table/input_table.hpp"
#include "tabular/yaml/node.hpp"

namespace meritsweep {

/// A table with a row for each time, and the keys that read it.
struct HoursDown {
    InputTable table;
    Node options;
};

/// Turns a table with a row for each day, or for each series of one day, and a column for each hour. Nothing
/// if the table is not one. The key `column` may name a row by any of its labels.
std::optional<HoursDown> with_hours_down(const InputTable& given, const Node& options,
                                         const std::string& usual_column, Inputs& inputs);

}  // namespace meritsweep
