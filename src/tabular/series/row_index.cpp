#include "tabular/series/row_index.hpp"

#include <fmt/format.h>

#include "tabular/inputs.hpp"
#include "tabular/series/time_columns.hpp"
#include "tabular/table/header.hpp"

namespace meritsweep {
namespace {

/// How the numbers of a column follow each other.
struct Counting {
    std::size_t steps = 0;     ///< By 1.
    std::size_t restarts = 0;  ///< At 0 or 1, the first row included.
    std::optional<std::size_t> first_leap;
    bool rises = true;
    bool skips_hours = false;  ///< By a leap that is not of whole days.

    bool is_mostly_by_ones(const InputTable& table) const {
        return steps > 0 && 3 * steps >= table.rows() - 1;
    }
};

/// Nothing if any cell is no count.
std::optional<Counting> counting_of(const InputTable& table, std::size_t column) {
    Counting counting;
    std::optional<int> before;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const auto cell = table.text(row, column);
        if (cell.empty()) continue;
        const auto number = parse_ordinal(cell);
        if (!number) return {};
        if (before && *number == *before + 1) {
            ++counting.steps;
        } else if (*number <= 1 && (!before || *before >= 23)) {
            ++counting.restarts;
        } else if (before) {
            if (!counting.first_leap) counting.first_leap = row;
            counting.skips_hours = counting.skips_hours || (*number - *before) % 24 != 1;
        }
        counting.rises = counting.rises && number > before;
        before = number;
    }
    return counting;
}

}  // namespace

bool numbers_the_rows(const InputTable& table, std::size_t column) {
    const std::string& header = table.headers()[column];
    if (header.empty() || header.starts_with("Unnamed: ") || header == "index" || header == "#") return true;
    if (const auto& unit = table.stated_unit(0, column); unit && unit->is_certain) return false;
    if (has_any_word(header, {"load", "demand", "wind", "solar", "pv", "price"})) return false;
    const auto counting = counting_of(table, column);
    if (!counting) return false;
    // ROW is also the rest of the world, NO Norway and ID Idaho, but no load counts up by 1 MW an hour.
    if (has_any_word(header, {"index", "idx", "row", "rownum", "counter", "timestep"}) &&
        (counting->restarts > 0 || counting->is_mostly_by_ones(table)))
        return true;
    // R calls a column without a name X or ...1.
    const bool may_be_named_so =
        header == "X" || header.starts_with("X.") || header.starts_with("...") ||
        has_any_word(header,
                     {"id",    "no",  "nr",     "num", "number", "n",     "i",     "k",    "t",    "step",
                      "level", "obs", "serial", "seq", "record", "zeile", "ligne", "hour", "time", "period"});
    if (may_be_named_so && counting->steps > 0 && 2 * counting->steps + 1 >= table.rows()) return true;
    return !counting->first_leap && counting->restarts > 0 && counting->steps >= (column == 0 ? 2 : 11);
}

bool is_constant_code(const InputTable& table, std::size_t column) {
    const std::string& header = table.headers()[column];
    const auto words = header_words(header);
    if (words.empty() || !has_any_word(words.back(), {"id", "code", "nbr", "number"}) ||
        has_any_word(header, {"load", "demand", "wind", "solar", "mw"}))
        return false;
    for (std::size_t row = 1; row < table.rows(); ++row) {
        if (table.text(row, column) != table.text(0, column)) return false;
    }
    return table.rows() > 1 || words.size() > 1;
}

std::optional<std::size_t> index_with_gaps(const InputTable& table) {
    if (table.headers().size() < 2 || !numbers_the_rows(table, 0)) return {};
    const auto counting = counting_of(table, 0);
    const bool has_gaps = counting && counting->rises && counting->restarts > 0 && counting->skips_hours &&
                          counting->is_mostly_by_ones(table);
    return has_gaps ? std::optional<std::size_t>(0) : std::nullopt;
}

void warn_of_leaping_index(const InputTable& table, std::size_t column, Inputs& inputs) {
    const auto counting = counting_of(table, column);
    if (!counting || !counting->first_leap || !counting->is_mostly_by_ones(table)) return;
    inputs.warn(
        table.where(*counting->first_leap),
        fmt::format(
            "the rows' numbers leap to {} here, but the rows are read as hours that follow each other. If "
            "hours are missing, call that column hour.",
            table.text(*counting->first_leap, column)));
}

}  // namespace meritsweep
