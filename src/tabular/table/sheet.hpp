#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <utility>
#include <vector>

#include "tabular/table/archive.hpp"
#include "tabular/table/cell_format.hpp"
#include "tabular/table/workbook_text.hpp"

namespace meritsweep {

/// A cell that is more than a format.
struct SheetCell {
    enum class Kind : std::uint8_t { number, shared_text, own_text, formula_without_result };

    double value = 0;  ///< The number, or the place of the text in its pool.
    int row = 0;       ///< From 1.
    std::uint16_t column = 0;
    Kind kind = Kind::number;
    CellFormat format = CellFormat::number;

    std::pair<int, int> place() const { return {row, column}; }
};

/// What the sheets of one workbook share.
struct SheetContext {
    TextPool shared_texts;
    std::vector<CellFormat> formats;  ///< By style.
    bool counts_from_1904 = false;
    bool asks_for_calculation = false;  ///< Its writer wants all formulas worked out when it is opened.
};

struct SheetContent {
    std::deque<SheetCell> cells;  ///< Row by row, from left to right.
    TextPool own_texts;
};

/// `name` is for messages.
SheetContent read_sheet(Archive& archive, const std::string& part, const SheetContext& context,
                        const std::string& name);

}  // namespace meritsweep
