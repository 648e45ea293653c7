#include "tabular/table/join.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/names.hpp"
#include "core/text.hpp"
#include "tabular/inputs.hpp"
#include "tabular/table/header.hpp"
#include "tabular/yaml/node.hpp"

namespace meritsweep {
namespace {

using JoinKey = std::vector<std::string>;

std::vector<std::size_t> key_columns(const InputTable& table, const Node& on) {
    std::vector<std::size_t> columns;
    for (const Node& name : on.items())
        columns.push_back(header_named(table.headers(), name.text(), name, table.content()));
    return columns;
}

/// pandas writes 298 as 298.0 in a column with a gap. Codes are not read as numbers, since 1E2 is not 100.
std::string key_cell(std::string_view cell) {
    if (cell.ends_with(".0") && cell.find_first_not_of("0123456789") == cell.size() - 2)
        cell.remove_suffix(2);
    return folded(cell);
}

/// Nothing if a cell of it is empty.
std::optional<JoinKey> key_in(const InputTable& table, std::size_t row,
                              const std::vector<std::size_t>& columns) {
    JoinKey key;
    for (const std::size_t column : columns) {
        if (key.emplace_back(key_cell(table.text(row, column))).empty()) return {};
    }
    return key;
}

/// `plant_id "298"`.
std::string key_text(const InputTable& table, std::size_t row, const std::vector<std::size_t>& columns) {
    std::vector<std::string> parts;
    parts.reserve(columns.size());
    for (const std::size_t column : columns)
        parts.push_back(fmt::format("{} {}", table.headers()[column], in_quotes(table.text(row, column))));
    return join(parts, " with ");
}

/// The columns of `other` that the table gains. One without a name is only an index.
std::vector<std::size_t> columns_gained(const InputTable& table, const InputTable& other,
                                        const std::vector<std::size_t>& keys, Inputs& inputs) {
    std::vector<std::size_t> gained;
    for (std::size_t column = 0; column < other.headers().size(); ++column) {
        const std::string& name = other.headers()[column];
        if (name.empty() || name.starts_with("Unnamed: ") || std::ranges::count(keys, column) > 0) continue;
        if (matching_headers(table.headers(), name).empty()) {
            gained.push_back(column);
            continue;
        }
        inputs.warn(
            other.header_location(),
            fmt::format("the column {0} is not read, since {1} has one of that name. To read it, give it "
                        "another: join: {{file: ..., columns: {{NAME: {0}}}}}.",
                        name, table.header_location().file));
    }
    return gained;
}

std::map<JoinKey, std::size_t> rows_by_key(const InputTable& table, const std::vector<std::size_t>& keys,
                                           const std::vector<std::size_t>& values) {
    std::map<JoinKey, std::size_t> rows;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const auto key = key_in(table, row, keys);
        if (!key) continue;
        const std::size_t first = rows.try_emplace(*key, row).first->second;
        for (const std::size_t column : values) {
            if (table.text(row, column) == table.text(first, column)) continue;
            table.fail(row,
                       fmt::format("{} has {} as its {} here, but {} at {}:{}. Keep one of the rows, pick "
                                   "with `where`, or add a column to `on`.",
                                   key_text(table, row, keys), in_quotes(table.text(row, column)),
                                   table.headers()[column], in_quotes(table.text(first, column)),
                                   table.where(first).file, table.where(first).line));
        }
    }
    return rows;
}

}  // namespace

void join_table(const InputTable& table, InputTable::Content& content, const Node& reference,
                Inputs& inputs) {
    if (!reference.is_map() || reference.find("on") == nullptr)
        reference.fail(
            "join needs a file, and a column that both tables have: join: {file: ..., on: COLUMN}.");
    const InputTable other = read_table(reference, inputs, {"on"});
    const auto keys = key_columns(table, reference.at("on"));
    const auto other_keys = key_columns(other, reference.at("on"));
    const auto gained = columns_gained(table, other, other_keys, inputs);
    const auto rows = rows_by_key(other, other_keys, gained);
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const auto key = key_in(table, row, keys);
        if (const auto match = key ? rows.find(*key) : rows.end(); match != rows.end())
            content.rows[row].joined_row = static_cast<std::uint32_t>(match->second);
    }
    content.join = {.table = other, .keys = keys};
    for (const std::size_t column : gained) {
        if (content.headers.size() == most_table_columns)
            content.parts.front().cells.refuse(counted(most_table_columns, "column"));
        content.joined_columns[content.headers.size()] = column;
        content.headers.push_back(other.headers()[column]);
        content.in_percent.emplace_back();
        for (auto& part : content.parts) {
            part.columns.push_back(absent_column);
            part.units.push_back(other.content().parts.front().units[column]);
        }
    }
}

void report_unmatched_rows(const InputTable& table, const Node& reference, Inputs& inputs) {
    const auto& content = table.content();
    const auto is_unmatched = [](const InputTable::Content::Row& row) { return !row.joined_row; };
    const auto count = static_cast<std::size_t>(std::ranges::count_if(content.rows, is_unmatched));
    if (count == 0 || !content.join) return;
    const auto first =
        static_cast<std::size_t>(std::ranges::find_if(content.rows, is_unmatched) - content.rows.begin());
    const std::string other = content.join->table.header_location().file;
    const std::string key = key_text(table, first, content.join->keys);
    if (count == table.rows()) {
        reference.fail(
            fmt::format("no row of {} has a match in {}. The first has {}. Check that `on` names the "
                        "right column, and that both files write it alike.",
                        table.header_location().file, other, key));
    }
    inputs.warn(
        table.where(first),
        fmt::format("{} has no match for {} of {}, whose cells from it are empty. The first is this one, "
                    "with {}.",
                    other, with_commas(count), counted(table.rows(), "row"), key));
}

}  // namespace meritsweep
