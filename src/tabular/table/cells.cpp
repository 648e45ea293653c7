#include "tabular/table/cells.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "core/text.hpp"

namespace meritsweep {

void Cells::refuse(const std::string& limit) const {
    throw InputError({name_, line_}, fmt::format("the table is over the limit of {}.", limit));
}

void Cells::add(std::string_view text, bool is_number) {
    text = without_padding(text);
    if (open_row_width() == most_table_columns) refuse(counted(most_table_columns, "column"));
    if (size() == most_table_cells) refuse(counted(most_table_cells, "cell"));
    if (text_.size() + text.size() > most_table_bytes) refuse(fmt::format("{} MB", most_table_bytes >> 20U));
    text_ += text;
    ends_.push_back(static_cast<std::uint32_t>(text_.size()) | (is_number ? number_bit : 0));
}

void Cells::end_row() {
    if ((ends_[row_starts_.back()] & ~number_bit) == text_.size()) {
        ends_.resize(row_starts_.back() + 1);
        if (first_empty_line_ == 0)
            first_empty_line_ = std::max(line_, lines_.empty() ? 1 : lines_.back() + 1);
        return;
    }
    if (rows() == most_table_rows) refuse(counted(most_table_rows, "row"));
    row_starts_.push_back(static_cast<std::uint32_t>(size()));
    lines_.push_back(line_);
    empty_before_.push_back(first_empty_line_ == 0 ? 0 : std::max(line_ - first_empty_line_, 1));
    first_empty_line_ = 0;
}

std::size_t Cells::extent(std::size_t row) const {
    std::size_t count = width(row);
    while (count > 0 && at(row, count - 1).empty()) --count;
    return count;
}

std::size_t Cells::filled(std::size_t row) const {
    std::size_t count = 0;
    for (std::size_t column = 0; column < width(row); ++column) count += at(row, column).empty() ? 0 : 1;
    return count;
}

bool marks_a_gap(std::string_view cell) {
    static constexpr std::array<std::string_view, 27> signs{
        "",    "-",    "--",   "\u2013", "\u2014",  "?",    ".",       "na",      "n/a",
        "n/e", "nan",  "null", "(null)", "(blank)", "none", "missing", "no data", "#n/a",
        "#nv", "#n/d", "#n/b", "nd",     "n/d",     "n.d.", "n.a.",    "<na>",    "k.a."};
    if (cell.size() > 7 || (!cell.empty() && cell[0] >= '0' && cell[0] <= '9')) return false;
    return std::ranges::count(signs, lower_case(cell)) > 0;
}

std::string_view without_padding(std::string_view text) {
    static constexpr std::array<std::string_view, 8> spaces{" ",      "\t",     "\n",     "\u00A0",
                                                            "\u200B", "\u202F", "\u3000", "\uFEFF"};
    const auto is_plain = [](char c) { return c > ' ' && c <= '~'; };
    for (std::size_t before = 0; !text.empty() && text.size() != before;) {
        if (is_plain(text.front()) && is_plain(text.back())) break;
        before = text.size();
        for (const auto space : spaces) {
            if (text.starts_with(space)) text.remove_prefix(space.size());
            if (text.ends_with(space)) text.remove_suffix(space.size());
        }
    }
    return text;
}

}  // namespace meritsweep
