#include "tabular/table/merged_cells.hpp"

#include <algorithm>
#include <set>

namespace meritsweep {
namespace {

/// The first row with a number or, in a table of texts, the one after the first with two cells.
int first_row_of_data(const std::deque<SheetCell>& cells) {
    if (const auto number = std::ranges::find(cells, SheetCell::Kind::number, &SheetCell::kind);
        number != cells.end())
        return number->row;
    const auto header = std::ranges::adjacent_find(cells, {}, &SheetCell::row);
    return header == cells.end() ? 0 : header->row + 1;
}

}  // namespace

void repeat_merged_cells(SheetContent& sheet, const std::vector<MergedRows>& merges) {
    if (merges.empty()) return;
    auto& cells = sheet.cells;
    const auto cell_at = [&](int row, std::size_t column) -> const SheetCell* {
        const std::pair place(row, static_cast<int>(column));
        const auto found = std::ranges::lower_bound(cells, place, {}, &SheetCell::place);
        return found != cells.end() && found->place() == place ? &*found : nullptr;
    };
    const int first_row = first_row_of_data(cells);
    std::set<int> rows;
    for (const SheetCell& cell : cells) rows.insert(rows.end(), cell.row);
    std::set<std::size_t> merged_columns;
    for (const MergedRows& merge : merges) {
        if (merge.first_row >= first_row) merged_columns.insert(merge.column);
    }
    std::size_t index_width = 0;
    while (merged_columns.contains(index_width)) ++index_width;

    const SheetCell no_number{.value = static_cast<double>(sheet.own_texts.size()),
                              .kind = SheetCell::Kind::own_text};
    sheet.own_texts.add("merged with the cell above");
    std::vector<SheetCell> added;
    // Ranges do not overlap, so this many only cuts short a damaged file.
    std::size_t steps_left = 64 * cells.size();
    for (const MergedRows& merge : merges) {
        const SheetCell* first =
            merge.first_row >= first_row ? cell_at(merge.first_row, merge.column) : nullptr;
        if (first == nullptr) continue;
        const bool may_be_total = first->kind == SheetCell::Kind::number &&
                                  first->format == CellFormat::number && merge.column >= index_width;
        for (auto row = rows.upper_bound(merge.first_row);
             row != rows.end() && *row <= merge.last_row && steps_left > 0; ++row, --steps_left) {
            if (cell_at(*row, merge.column) != nullptr) continue;
            SheetCell& copy = added.emplace_back(may_be_total ? no_number : *first);
            copy.row = *row;
            copy.column = first->column;
        }
    }
    cells.insert(cells.end(), added.begin(), added.end());
    std::ranges::sort(cells, {}, &SheetCell::place);
}

}  // namespace meritsweep
