#include "tabular/table/footer.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/text.hpp"
#include "tabular/inputs.hpp"
#include "tabular/table/header.hpp"
#include "tabular/table/written_number.hpp"

namespace meritsweep {
namespace {

/// A sentence, or a sign for the end, where the rows above have figures.
bool is_closing_remark(const Cells& cells, std::size_t header, std::size_t row) {
    const auto first = cells.at(row, 0);
    if (has_figure(cells, row) || !has_figure(cells, header + 1)) return false;
    if (cells.filled(row) > 1 && 2 * cells.filled(row) > cells.filled(header)) return false;
    const auto spaces = std::ranges::count(first, ' ');
    if (first.find_first_of("0123456789") < 2) return false;  // A time in a form of its own.
    return first == "*" ||
           (spaces >= 4 && (first.ends_with('.') || first.size() > 60 || is_figure(cells.at(header + 1, 0))));
}

/// Notes stand in a single cell each after an empty row, or are sentences.
std::size_t start_of_notes(const Cells& cells, std::size_t header) {
    std::size_t start = cells.rows();
    for (std::size_t row = start - 1; row > header + 1; --row) {
        if (is_closing_remark(cells, header, row)) {
            start = row;
            continue;
        }
        if (cells.filled(row) != 1 || has_figure(cells, row)) break;
        if (cells.follows_empty_row(row) && !cells.follows_empty_row(row - 1)) start = row;
    }
    return start;
}

/// In a long table, "Total" may be one of the zones; then it comes more than once.
bool is_labelled_total(const Cells& cells, std::size_t header, std::size_t last) {
    static constexpr std::array<std::string_view, 7> labels{"total", "totals", "grandtotal", "sum",
                                                            "summe", "gesamt", "totale"};
    std::size_t column = 0;
    while (cells.at(last, column).empty()) ++column;
    const auto label = cells.at(last, column);
    if (label.size() > 20 || std::ranges::count(labels, join(header_words(label), "")) == 0) return false;
    for (std::size_t row = header + 1; row < last; ++row) {
        if (cells.at(row, column) == label) return false;
    }
    return true;
}

bool sums_a_column(const Cells& cells, std::size_t header, std::size_t last) {
    const auto agree = [](std::optional<double> stated, double sum) {
        return stated && sum != 0 && std::abs(*stated - sum) <= 1e-3 * std::abs(sum);
    };
    for (std::size_t column = 0; column < cells.width(last); ++column) {
        double by_point = 0, by_comma = 0;
        for (std::size_t row = header + 1; row < last; ++row) {
            const auto number = read_written_number(cells.at(row, column));
            by_point += number.with_decimal_point.value_or(0);
            by_comma += number.with_decimal_comma.value_or(0);
        }
        const auto stated = read_written_number(cells.at(last, column));
        if (agree(stated.with_decimal_point, by_point) || agree(stated.with_decimal_comma, by_comma))
            return true;
    }
    return false;
}

}  // namespace

std::size_t find_footer(const Cells& cells, std::size_t header, Inputs& inputs) {
    if (cells.filled(header) < 2) return cells.rows();
    const std::size_t end = start_of_notes(cells, header);
    if (end < cells.rows())
        inputs.warn(cells.where(end), "the lines from here on are taken as notes, and not read.");
    if (end < header + 3 || !is_labelled_total(cells, header, end - 1)) return end;
    const bool is_sum = sums_a_column(cells, header, end - 1);
    inputs.warn(cells.where(end - 1),
                is_sum ? "this row holds the totals of those above, and is not read."
                       : "this row is called a total, but sums no column, so it is read like the others.");
    return is_sum ? end - 1 : end;
}

}  // namespace meritsweep
