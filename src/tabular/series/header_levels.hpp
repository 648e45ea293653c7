#pragma once

#include <string>
#include <vector>

#include "tabular/table/input_table.hpp"

namespace meritsweep {

/// A table whose header may take several rows, as pandas and spreadsheets with merged cells write it.
struct LevelledTable {
    InputTable table;  ///< With one name for each column, and with the units that the upper rows state.
    std::vector<std::string> groups;  ///< By column: what stands above its name, such as "Price (EUR/MWh)".
};

LevelledTable with_header_levels(const InputTable& table);

}  // namespace meritsweep
