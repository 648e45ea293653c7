#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "tabular/table/cells.hpp"

namespace meritsweep {

/// The headers of a table that are the hours, or the shorter steps, of one day.
struct HourLabels {
    struct Label {
        std::size_t column = 0;
        std::vector<std::string> cells;  ///< The same time, in the columns `headers`.
        bool may_be_unused = false;      ///< Only some days have it: hour 25, or 24 in spring.
    };

    std::vector<Label> labels;
    std::vector<std::string> headers;  ///< Of the columns that would hold these times.
    std::string zone;                  ///< If the labels name one.
    bool may_be_names = false;         ///< Plain numbers could also be buses or zones.
    std::string
        stem;  ///< What stands with each number, if that is no word for an hour: the load of `load_0`.
};

/// Reads `1`, `load_1`, `HE 1`, `Hour 3B`, `HE1 EST`, `H1Q2`, `00:30` and `00-01`. No labels unless they run
/// through a day.
HourLabels find_hour_labels(const Cells& cells, std::size_t header);

}  // namespace meritsweep
