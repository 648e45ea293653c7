#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "core/error.hpp"

namespace meritsweep {

constexpr std::size_t most_table_columns = 16'384;
constexpr std::size_t most_table_rows = 10'000'000;
constexpr std::size_t most_table_cells = 100'000'000;
constexpr std::size_t most_table_bytes = std::size_t{512} << 20U;

/// The trimmed cells of one file or sheet, without its empty rows, at four bytes a cell beyond their text.
class Cells {
public:
    /// `name` is the file, and the sheet if there are several, as messages give it.
    explicit Cells(std::string name) : name_(std::move(name)) {}

    void begin_row(int line) { line_ = line; }
    /// `is_number` says that a workbook stores the cell as a number, so that it has a decimal point.
    void add(std::string_view text, bool is_number = false);
    void end_row();
    std::size_t open_row_width() const { return ends_.size() - 1 - row_starts_.back(); }

    const std::string& name() const { return name_; }
    std::size_t rows() const { return lines_.size(); }
    std::size_t size() const { return ends_.size() - 1; }
    std::size_t bytes() const { return text_.size(); }
    int line(std::size_t row) const { return lines_[row]; }
    Location where(std::size_t row) const { return {name_, lines_[row]}; }
    bool follows_empty_row(std::size_t row) const { return empty_before_[row] > 0; }
    /// The number of empty rows right above it.
    int empty_rows_before(std::size_t row) const { return empty_before_[row]; }

    std::size_t width(std::size_t row) const { return row_starts_[row + 1] - row_starts_[row]; }
    /// The width without the empty cells at the end.
    std::size_t extent(std::size_t row) const;
    /// The number of cells that are not empty.
    std::size_t filled(std::size_t row) const;

    /// Empty beyond the row's width.
    std::string_view at(std::size_t row, std::size_t column) const {
        if (column >= width(row)) return {};
        const std::size_t cell = row_starts_[row] + column;
        const std::size_t begin = ends_[cell] & ~number_bit;
        return {text_.data() + begin, (ends_[cell + 1] & ~number_bit) - begin};
    }
    bool is_number(std::size_t row, std::size_t column) const {
        return column < width(row) && (ends_[row_starts_[row] + column + 1] & number_bit) != 0;
    }

    /// Says that the table is over `limit`, at the last row begun.
    [[noreturn]] void refuse(const std::string& limit) const;

private:
    static constexpr std::uint32_t number_bit = 1U << 31U;

    std::string name_;
    std::string text_;
    std::vector<std::uint32_t> ends_{0};
    std::vector<std::uint32_t> row_starts_{0};
    std::vector<int> lines_;
    std::vector<int> empty_before_;
    int line_ = 0;
    int first_empty_line_ = 0;  ///< Since the last row that was kept; 0 if there is none.
};

/// Whether a cell is empty, or holds one of the signs that operators and programs write for no value.
bool marks_a_gap(std::string_view cell);

/// Without the spaces around it, including the no-break and zero-width ones of pasted text.
std::string_view without_padding(std::string_view text);

}  // namespace meritsweep
