#include "report/page/previews.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/text.hpp"
#include "report/page/html.hpp"

namespace meritsweep::page {
namespace {

constexpr std::size_t most_columns = 11;
constexpr std::uint64_t rows_of_a_short_table = 30;
constexpr std::uint64_t rows_of_a_long_table = 6;

/// As many as fit on paper. Of `summary`'s results, the leading ones go first.
std::vector<std::size_t> shown_columns(const TableSpec& layout, const Study& study) {
    std::vector<std::size_t> columns(layout.columns.size());
    std::iota(columns.begin(), columns.end(), 0);
    std::stable_partition(columns.begin(), columns.end(), [&](std::size_t column) {
        const std::string& name = layout.columns[column].name;
        return layout.name != "summary" || std::ranges::none_of(study.models, [&](const ModelSpec& model) {
                   return std::ranges::count(model.headlines, name, &Column::name) >
                          std::ranges::count(model.leading, name);
               });
    });
    columns.resize(std::min(columns.size(), most_columns));
    std::ranges::sort(columns);
    return columns;
}

/// Long names may break after an underscore.
std::string breakable(const std::string& name) {
    auto parts = split(escaped(name), '_');
    return join(parts, "_<wbr>");
}

std::string cell_html(const Row& row, std::size_t column) {
    const std::string_view cell = row.text(column);
    if (std::isnan(row.number(column))) return text_element("td", cell);
    // Short numbers, such as a year, stay as they are.
    return cell.size() <= 5 ? text_element("td", cell, "number") : number_cell(row.number(column));
}

std::string glossary(const TableSpec& layout) {
    std::vector<std::string> rows;
    rows.reserve(layout.columns.size());
    for (const auto& column : layout.columns) {
        rows.push_back(element("td", text_element("code", column.name)) + text_element("td", column.label) +
                       text_element("td", column.unit));
    }
    return element("details", element("summary", "What the columns mean") + table("", rows));
}

}  // namespace

std::string table_preview(const WrittenTable& written, const Study& study) {
    const TableSpec& layout = written.layout;
    const auto columns = shown_columns(layout, study);
    const std::uint64_t most_rows =
        written.rows <= rows_of_a_short_table ? written.rows : rows_of_a_long_table;
    std::vector<std::string> rows;
    const RowReader next = written.source();
    for (Row row; rows.size() < most_rows && next(row);) {
        std::string& html = rows.emplace_back();
        for (const std::size_t column : columns) html += cell_html(row, column);
    }
    std::string header;
    for (const std::size_t position : columns) {
        const Column& column = layout.columns[position];
        header += element(
            "th",
            breakable(column.name) + (column.unit.empty() ? "" : "<br>" + text_element("small", column.unit)),
            column.type == ColumnType::text ? "" : "number");
    }
    std::string size = (rows.size() < written.rows ? fmt::format("The first {} of ", rows.size()) : "") +
                       counted(written.rows, "row");
    if (columns.size() < layout.columns.size())
        size += fmt::format(", {} of {} columns", columns.size(), layout.columns.size());
    return element("div",
                   element("h4", link(written.file, written.file)) +
                       element("p", escaped(layout.help) + " " + text_element("span", size + ".", "faint")) +
                       table(header, rows) + glossary(layout),
                   "preview");
}

}  // namespace meritsweep::page
