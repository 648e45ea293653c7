#include "tabular/series/header_levels.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/text.hpp"
#include "tabular/series/subject_words.hpp"
#include "tabular/table/content.hpp"
#include "tabular/table/header.hpp"

namespace meritsweep {
namespace {

/// The rows of one file that make its header.
struct Levels {
    std::vector<std::size_t> rows;         ///< From the top; the last has the columns' own names.
    std::optional<std::size_t> index_row;  ///< Where pandas names the column of times, and no other.
    std::size_t end = 0;                   ///< The first row below them all.
};

/// Whether the row above the header has labels over its columns, and is no title.
bool labels_the_columns(const Cells& cells, std::size_t header) {
    if (header == 0 || cells.follows_empty_row(header)) return false;
    const std::size_t row = header - 1;
    if (cells.extent(row) > cells.extent(header) || cells.at(row, 0).starts_with('#')) return false;
    for (std::size_t column = 0; column < cells.width(row); ++column) {
        const auto cell = cells.at(row, column);
        if (header_words(cell).size() > 6 || cell.find(':') != std::string_view::npos) return false;
    }
    // One cell over all the columns may be a title, unless the corner below is empty too, as pandas leaves
    // it.
    if (cells.at(row, 0).empty())
        return cells.filled(row) > 1 || cells.at(row, 1).empty() || cells.at(header, 0).empty();
    return cells.filled(row) == cells.extent(header) && cells.filled(row) > 2;
}

bool starts_with_a_digit(std::string_view cell) {
    return cell.find_first_of("0123456789") == 0;
}

Levels levels_of(const InputTable::Content::Part& part) {
    constexpr std::size_t most_rows_below = 4;
    const Cells& cells = part.cells;
    const std::size_t header = part.first_row - 1;
    Levels levels{.rows = {header}, .end = part.first_row};
    if (labels_the_columns(cells, header)) levels.rows.insert(levels.rows.begin(), header - 1);
    std::size_t end = part.first_row;
    while (end < cells.rows() && end <= header + most_rows_below && !starts_with_a_digit(cells.at(end, 0)))
        ++end;
    if (end == cells.rows() || end == part.first_row || end > header + most_rows_below ||
        cells.extent(header) < 2)
        return levels;
    const auto last = cells.at(end - 1, 0);
    const bool has_levels = end > part.first_row + 1 || (header > 0 && cells.at(header, 0).empty());
    const bool names_the_index =
        has_levels && cells.filled(end - 1) == 1 && !marks_a_gap(last) && !last.starts_with('#');
    Levels all = levels;
    all.end = end;
    if (names_the_index) all.index_row = end - 1;
    for (std::size_t row = part.first_row; row < end; ++row) {
        if (row == part.units_row || row == all.index_row) continue;
        const bool is_corner_empty = cells.at(header, 0).empty() && cells.at(row, 0).empty();
        if (marks_a_gap(cells.at(row, 1)) || (has_figure(cells, row) && !is_corner_empty) ||
            (!names_the_index && (has_figure(cells, row) || !is_corner_empty)))
            return levels;
        all.rows.push_back(row);
    }
    return all;
}

/// What stands above a column's own name. A merged cell has its text only over the first of its columns.
std::string group_of(const Cells& cells, const Levels& levels, std::size_t column) {
    if (column == 0 || column >= cells.width(levels.rows.back())) return "";
    const auto own = cells.at(levels.rows.back(), column);
    std::vector<std::string> labels;
    for (std::size_t i = 0; i + 1 < levels.rows.size(); ++i) {
        std::size_t from = column;
        while (from > 1 && cells.at(levels.rows[i], from).empty()) --from;
        const auto label = cells.at(levels.rows[i], from);
        // A column that says what it is may stand beside the merged cell, and not below it.
        const bool speaks_for_itself =
            names_no_power(own) || (names_subject(own, "load") && names_no_power(label));
        if (!label.empty() && (from == column || !speaks_for_itself)) labels.emplace_back(label);
    }
    return join(labels, " ");
}

void take_units(InputTable::Content::Part& part, const Levels& levels) {
    for (std::size_t i = 0; i < part.columns.size() && levels.rows.size() > 1; ++i) {
        const std::string own(part.cells.at(levels.rows.back(), part.columns[i]));
        const std::string group = group_of(part.cells, levels, part.columns[i]);
        auto& unit = part.units[i];
        const auto is_stated = [&] { return unit && unit->is_certain; };
        // The names of the table's header were looked at together, which tells KW the country from a unit.
        if (!is_stated() && levels.rows.back() >= part.first_row) unit = measure_in(own);
        if (is_stated() || group.empty()) continue;
        auto above = measure_named(group) ? measure_in(fmt::format("({})", group)) : measure_in(group);
        if (!above || !above->is_certain) continue;
        above->stem = own;
        unit = std::move(above);
    }
}

std::vector<std::string> own_names(const InputTable::Content::Part& part, const Levels& levels) {
    std::vector<std::string> names;
    names.reserve(part.columns.size());
    for (const std::size_t column : part.columns) {
        const std::size_t row =
            column == 0 ? levels.index_row.value_or(levels.rows.back()) : levels.rows.back();
        names.emplace_back(part.cells.at(row, column));
    }
    return names;
}

}  // namespace

LevelledTable with_header_levels(const InputTable& table) {
    const auto& given = table.content();
    std::vector<Levels> levels(given.parts.size());
    std::ranges::transform(given.parts, levels.begin(), levels_of);
    std::vector<std::string> groups(given.headers.size());
    if (levels[0].rows.size() == 1 && !levels[0].index_row) return {table, groups};

    const auto content = std::make_shared<InputTable::Content>(given);
    content->sought.clear();
    const auto& first = given.parts[0];
    const auto names = own_names(first, levels[0]);
    const bool has_names_below = levels[0].rows.back() >= first.first_row;
    for (std::size_t i = 0; i < levels.size(); ++i) {
        if (has_names_below && own_names(given.parts[i], levels[i]) != names) {
            throw InputError(
                given.parts[i].cells.where(levels[i].rows.back()),
                fmt::format("the rows of this header differ from those of {}.", first.cells.name()));
        }
        take_units(content->parts[i], levels[i]);
    }
    const bool are_distinct = std::set(names.begin(), names.end()).size() == names.size();
    for (std::size_t i = 0; i < names.size(); ++i) {
        groups[i] = group_of(first.cells, levels[0], first.columns[i]);
        const bool is_renamed = given.headers[i] != first.cells.at(first.first_row - 1, first.columns[i]);
        if (is_renamed) continue;
        content->headers[i] = names[i];
        if (are_distinct || groups[i].empty()) continue;
        content->headers[i] = groups[i] + " " + names[i];
        groups[i].clear();
    }
    std::erase_if(content->rows, [&](const auto& row) { return row.row < levels[row.part].end; });
    return {InputTable(content), groups};
}

}  // namespace meritsweep
