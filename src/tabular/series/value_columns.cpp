#include "tabular/series/value_columns.hpp"

#include <fmt/format.h>

#include <map>
#include <numeric>

#include "core/names.hpp"
#include "tabular/inputs.hpp"
#include "tabular/series/row_index.hpp"
#include "tabular/series/subject_words.hpp"
#include "tabular/series/value_subjects.hpp"
#include "tabular/series/value_units.hpp"
#include "tabular/table/content.hpp"
#include "tabular/table/encoding.hpp"
#include "tabular/table/header.hpp"
#include "tabular/table/written_number.hpp"
#include "tabular/yaml/node.hpp"

namespace meritsweep {
namespace {

std::size_t named_column(const InputTable& table, const Node& name) {
    if (const auto column = table.find(name.text())) return *column;
    name.fail(fmt::format("{} has no column {}. Its header has {}.{}", table.header_location().file,
                          in_quotes(name.text()), listed(table.headers()), encoding_remark(table.content())));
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

/// Some models keep their settings in the first rows of columns beside the powers.
bool ends_early_beside_powers(const InputTable& table, std::size_t column,
                              const std::vector<std::size_t>& columns) {
    if (table.stated_unit(0, column)) return false;
    for (std::size_t row = table.rows(); row-- > (table.rows() + 1) / 2;) {
        if (!table.text(row, column).empty()) return false;
    }
    return table.rows() > 2 && std::ranges::any_of(columns, [&](std::size_t other) {
               const auto& unit = table.stated_unit(0, other);
               return unit && unit->is(Measure::Dimension::power) &&
                      !table.text(table.rows() - 1, other).empty();
           });
}

std::vector<std::size_t> numeric_columns(const InputTable& table, const TimeColumns& times,
                                         const Node& options, std::optional<std::size_t> by,
                                         const SeriesRequest& request, Inputs& inputs) {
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
        if (!taken[column] && column != by && !holds_only_text(table, column)) columns.push_back(column);
    }
    // A table's only numbers are its values, even if they count up.
    for (const std::size_t column : std::vector(columns)) {
        const std::string& header = table.headers()[column];
        const bool is_unnamed = header.empty() || header.starts_with("Unnamed: ") || header == "index";
        if ((columns.size() == 1 && !is_unnamed) || find_name(request.names, header)) continue;
        if (numbers_the_rows(table, column)) {
            if (!is_unnamed)
                inputs.note(table.header_location(),
                            header + " numbers the rows, and is not read as a series.");
            if (times.all.empty()) warn_of_leaping_index(table, column, inputs);
        } else if (is_constant_code(table, column)) {
            inputs.note(table.header_location(), header + " is a code, and is not read as a series.");
        } else if (ends_early_beside_powers(table, column, columns)) {
            inputs.warn(table.header_location(),
                        header + " has no unit and is mostly empty, so it is not read as a series.");
        } else {
            continue;
        }
        std::erase(columns, column);
    }
    if (!columns.empty()) return columns;
    if (table.headers().size() == 1 && table.text(0, 0).find_first_of(" \t;,|") != std::string_view::npos) {
        table.fail(
            0, fmt::format(
                   "this row is one cell, {}, because the header does not part as it does. Give each column "
                   "a name; where spaces separate them, quote any name or time with a space in it.",
                   in_quotes(table.text(0, 0))));
    }
    throw InputError(
        table.header_location(),
        fmt::format("there is no column of numbers beside the times. {} Name one with the key `column`.",
                    table.header_sentence()));
}

/// An hour's energy is as good as its power: `load_kwh` for `load_mw`.
std::optional<std::size_t> find_usual(const InputTable& table, const SeriesRequest& request) {
    const std::string& name = request.usual_column;
    if (name.empty()) return {};
    auto column = table.find(name);
    if (!column && name.ends_with("_mw")) column = table.find(name + "h");
    if (!column || !matching_headers(table.headers(), name).empty()) return column;
    // Beside `load_North`, `load_GW` may be one zone of several.
    for (std::size_t other = 0; other < table.headers().size(); ++other) {
        if (!table.stated_unit(0, other) && names_subject(table.headers()[other], request.subject) &&
            !holds_only_text(table, other))
            return {};
    }
    return column;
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
    const auto names = names_of(groups);
    for (auto& group : groups) group.unit = measure_in(group.name, names);
    return groups;
}

template <class Item>
void keep_only(std::vector<Item>& items, const std::vector<std::size_t>& places) {
    std::vector<Item> kept;
    kept.reserve(places.size());
    for (const std::size_t place : places) kept.push_back(std::move(items[place]));
    items = std::move(kept);
}

}  // namespace

ValueColumns find_value_columns(const InputTable& table, const std::vector<std::string>& header_groups,
                                const TimeColumns& times, const Node& options, const SeriesRequest& request,
                                Inputs& inputs) {
    const Node* by_name = options.find("by");
    auto by = by_name != nullptr ? std::optional(named_column(table, *by_name)) : std::nullopt;
    ValueColumns values{.chosen = true};
    if (const Node* names = options.find("column")) {
        for (const auto& name : names->items()) values.columns.push_back(named_column(table, name));
    } else if (const auto usual = find_usual(table, request)) {
        values.columns = {*usual};
        if (!by) by = table.find("zone");
    } else {
        values.columns = numeric_columns(table, times, options, by, request, inputs);
        std::vector<Offered> offered;
        for (const std::size_t column : values.columns)
            offered.push_back({table.headers()[column], table.stated_unit(0, column), header_groups[column]});
        keep_only(values.columns,
                  of_requested_subject(offered, request, "column", table.header_location(), inputs));
        values.chosen = false;
    }
    if (by_name != nullptr && values.columns.size() > 1) {
        by_name->fail(
            "by splits one column of values into several series. Name that one with the key `column`.");
    }
    values.groups = groups_of(table, by);
    // The rows of a long table may hold prices beside loads, too, but a column of zones holds only zones.
    // R's pivot_longer calls its columns name and value.
    const bool is_of_values = has_any_word(table.headers()[values.columns[0]], {"value"});
    if (by && values.groups.size() > 1 &&
        !has_any_word(table.headers()[*by], {"zone", "region", "area", "bus", "node", "plant"}) &&
        (is_of_values || !has_any_word(table.headers()[*by], {"name"}))) {
        const auto units = column_of_units(table, options);
        std::vector<Offered> offered;
        for (const auto& group : values.groups)
            offered.push_back(
                {group.name, units ? measure_named(table.text(group.rows[0], units)) : group.unit});
        keep_only(values.groups,
                  of_requested_subject(offered, request, "where", table.header_location(), inputs));
    }
    for (std::size_t column = 0; values.chosen && times.all.empty() && column < table.headers().size();
         ++column) {
        if (std::ranges::count(values.columns, column) == 0 && numbers_the_rows(table, column))
            warn_of_leaping_index(table, column, inputs);
    }
    return values;
}

}  // namespace meritsweep
