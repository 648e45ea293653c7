#include "tabular/series/value_columns.hpp"

#include <fmt/core.h>

#include <map>
#include <numeric>

#include "tabular/series/gaps.hpp"
#include "tabular/table/encoding.hpp"
#include "tabular/table/header.hpp"
#include "tabular/table/written_number.hpp"
#include "tabular/yaml/node.hpp"

namespace meritsweep {
namespace {

std::size_t named_column(const InputTable& table, const Node& name) {
    if (const auto column = table.find(name.text())) return *column;
    name.fail(fmt::format("{} has no column {}. Its header has {}.", table.header_location().file,
                          in_quotes(name.text()), listed(table.headers())));
}

/// A column with any number in it is meant as numbers, and its other cells are faults to report.
bool holds_only_text(const InputTable& table, std::size_t column) {
    std::size_t texts = 0;
    for (std::size_t row = 0; row < table.rows() && texts < 100; ++row) {
        const auto cell = table.text(row, column);
        if (marks_a_gap(cell)) continue;
        const auto number = read_written_number(cell);
        if (number.with_decimal_point || number.with_decimal_comma) return false;
        ++texts;
    }
    return texts > 0;
}

std::vector<std::size_t> numeric_columns(const InputTable& table, const TimeColumns& times,
                                         const Node& options, std::optional<std::size_t> by) {
    std::vector<bool> taken(table.headers().size());
    for (const std::size_t column : times.all) taken[column] = true;
    if (const Node* where = options.find("where")) {
        for (const auto& condition : where->entries()) {
            for (const std::size_t column : matching_headers(table.headers(), condition.key))
                taken[column] = true;
        }
    }
    std::vector<std::size_t> columns;
    for (std::size_t column = 0; column < taken.size(); ++column) {
        const std::string& header = table.headers()[column];
        const bool numbers_the_rows = header.empty() || header.starts_with("Unnamed: ") || header == "index";
        if (!taken[column] && column != by && !numbers_the_rows && !holds_only_text(table, column))
            columns.push_back(column);
    }
    if (columns.empty()) {
        throw InputError(
            table.header_location(),
            fmt::format("there is no column of numbers beside the times. The header has {}. Name one "
                        "with the key `column`.",
                        listed(table.headers())));
    }
    return columns;
}

std::vector<RowGroup> groups_of(const InputTable& table, std::optional<std::size_t> by) {
    if (!by) {
        RowGroup all{.rows = std::vector<std::size_t>(table.rows())};
        std::iota(all.rows.begin(), all.rows.end(), 0);
        return {std::move(all)};
    }
    std::vector<RowGroup> groups;
    std::map<std::string_view, std::size_t> places;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const auto name = table.text(row, by);
        if (name.empty())
            table.fail(row,
                       fmt::format("{} is empty, but it must name the row's series.", table.headers()[*by]));
        const auto [place, is_new] = places.try_emplace(name, groups.size());
        if (is_new) groups.push_back({std::string(name)});
        groups[place->second].rows.push_back(row);
    }
    return groups;
}

}  // namespace

ValueColumns find_value_columns(const InputTable& table, const TimeColumns& times, const Node& options,
                                const std::string& usual_column) {
    const Node* by_name = options.find("by");
    auto by = by_name != nullptr ? std::optional(named_column(table, *by_name)) : std::nullopt;
    ValueColumns values{.chosen = true};
    if (const Node* names = options.find("column")) {
        for (const auto& name : names->items()) values.columns.push_back(named_column(table, name));
    } else if (const auto usual = usual_column.empty() ? std::nullopt : table.find(usual_column)) {
        values.columns = {*usual};
        if (!by) by = table.find("zone");
    } else {
        values.columns = numeric_columns(table, times, options, by);
        values.chosen = false;
    }
    if (by_name != nullptr && values.columns.size() > 1) {
        by_name->fail(
            "by splits one column of values into several series. Name that one with the key `column`.");
    }
    values.groups = groups_of(table, by);
    return values;
}

}  // namespace meritsweep
