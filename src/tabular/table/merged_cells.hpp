#pragma once

#include <vector>

#include "tabular/table/sheet.hpp"

namespace meritsweep {

/// Cells that are shown as one over several rows. Their value is in the first row of this column.
struct MergedRows {
    std::size_t column = 0;
    int first_row = 0;
    int last_row = 0;
};

/// Repeats each merged value in the rows that it covers, below the header. A plain number that is no part of
/// an index at the left may be a total, so those rows get words that no column of numbers accepts.
void repeat_merged_cells(SheetContent& sheet, const std::vector<MergedRows>& merges);

}  // namespace meritsweep
