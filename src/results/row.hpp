#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/table.hpp"
#include "numerics/random.hpp"

namespace meritsweep {

/// A row of a table, as the JSON tokens in which it is stored. A cell is a number, a text or empty, and is
/// converted at most once, however many use it.
class Row {
public:
    std::vector<std::string_view> tokens;

    /// To be called when `tokens` hold the next row.
    void advance();

    Value value(std::size_t column) const { return decode_cell(tokens[column]); }
    std::vector<Value> values() const;
    /// NaN for text and for an empty cell.
    double number(std::size_t column) const;
    /// As a user would type it. Valid until the next row.
    std::string_view text(std::size_t column) const;

    /// A random number that depends only on the row's place in the table.
    std::uint64_t lot() const { return mixed_bits(count_ * Random::step); }

private:
    mutable std::vector<std::pair<std::uint64_t, double>> numbers_;  ///< With the row they were read in.
    mutable std::deque<std::string> unescaped_;
    std::uint64_t count_ = 0;
};

/// Fills the row with a table's next one; false after the last.
using RowReader = std::function<bool(Row&)>;

/// Starts a pass over a table's rows.
using RowSource = std::function<RowReader()>;

/// Rows that are held in memory, in the form of `Table::json`.
RowSource rows_in(std::string json);

/// Appends a row to such JSON, which starts as "[]".
void append_row(std::string& json, const std::vector<Value>& row);

}  // namespace meritsweep
