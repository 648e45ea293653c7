#include "tabular/table/input_table.hpp"

#include <fmt/core.h>

#include <set>

#include "core/text.hpp"
#include "tabular/inputs.hpp"
#include "tabular/table/content.hpp"
#include "tabular/table/encoding.hpp"
#include "tabular/table/header.hpp"
#include "tabular/table/written_number.hpp"

namespace meritsweep {
namespace {

using Content = InputTable::Content;

/// What R and people write in a cell that has no value.
bool stands_for_empty(std::string_view cell) {
    return cell.empty() || cell == "-" || cell == "NA" || cell == "N/A" || cell == "n/a" ||
           cell == "\u2013" || cell == "\u2014";
}

Content::DecimalMarks marks_in_column(Content::Part& part, std::size_t column) {
    const auto [known, is_new] = part.marks_by_column.try_emplace(column);
    Content::DecimalMarks& marks = known->second;
    for (std::size_t row = part.first_row; is_new && row < part.cells.rows(); ++row) {
        const auto cell = part.cells.at(row, column);
        const char* news = marks.point ? "," : marks.comma ? "." : ".,";
        if (cell.find_first_of(news) == std::string_view::npos || part.cells.is_number(row, column)) continue;
        const auto number = read_written_number(cell);
        marks.point = marks.point || (number.with_decimal_point && !number.with_decimal_comma);
        marks.comma = marks.comma || (number.with_decimal_comma && !number.with_decimal_point);
    }
    return marks;
}

/// The marks that the column shows or, if it shows none, those of its whole file.
Content::DecimalMarks marks_around(Content::Part& part, std::size_t column) {
    if (const auto own = marks_in_column(part, part.columns[column]); own.point || own.comma) return own;
    if (!part.marks_in_table) {
        Content::DecimalMarks all;
        for (const std::size_t other : part.columns) {
            const auto marks = marks_in_column(part, other);
            all = {all.point || marks.point, all.comma || marks.comma};
        }
        part.marks_in_table = all;
    }
    return *part.marks_in_table;
}

/// Whether a cell that parses as it stands might still use its point to group thousands.
bool may_be_grouped(std::string_view cell) {
    return cell.size() >= 5 && cell.size() <= 8 && cell[cell.size() - 4] == '.' && cell[0] != '0';
}

/// Quantities with a unit cannot be percentages, and neither can what already counts up to 100.
bool takes_percentages(const std::string& header, const Range& range) {
    if (range.high <= 1) return true;
    const auto name = lower_case(header);
    for (const char* unit : {"mw", "cost", "price", "mtt", "count"}) {
        if (name.find(unit) != std::string::npos && name.find("scale") == std::string::npos) return false;
    }
    return range.high != 100;
}

std::optional<double> settled_number(const InputTable& table, Content& content, std::size_t row,
                                     std::size_t column, const Range& range) {
    const auto cell = table.text(row, column);
    const auto& header = content.headers[column];
    auto& part = content.parts[content.rows[row].part];
    const bool typed = part.cells.is_number(content.rows[row].row, part.columns[column]);
    const bool in_percent = content.in_percent[column] && range.high <= 1;
    if (!in_percent && (typed || content.decimal_mark != ',')) {
        const auto plain = parse_number(cell);
        if (plain && (typed || content.decimal_mark || !may_be_grouped(cell))) return plain;
        if (plain && !part.may_group_with_points && !marks_around(part, column).comma) return plain;
    }
    const auto [point, comma, has_percent_sign] = read_written_number(cell, in_percent);
    if (has_percent_sign && !takes_percentages(header, range)) return {};
    if (typed || point == comma) return point;
    if (content.decimal_mark) {
        const auto& chosen = content.decimal_mark == '.' ? point : comma;
        if (chosen) return chosen;
        table.fail(row, fmt::format("{} is {}, but the key `decimal` says that the decimal mark is \"{}\".",
                                    header, in_quotes(cell), *content.decimal_mark));
    }
    if (!comma) return point;
    const auto marks = marks_around(part, column);
    if (marks.point != marks.comma) return marks.point ? point : comma;
    if (!point) {
        table.fail(row,
                   fmt::format("{} is {}, with a decimal comma, but other rows have a decimal point. Use "
                               "one mark in the whole column.",
                               header, in_quotes(cell)));
    }
    if (!marks.comma && !part.may_group_with_points && cell.find(',') == std::string_view::npos) return point;
    table.fail(row, fmt::format(
                        "{} is {}, which is ambiguous: it is {} if the decimal mark is a point, and {} if it "
                        "is a comma. Say which with the key `decimal`: {{file: ..., decimal: \".\"}} or "
                        "{{file: ..., decimal: \",\"}}.",
                        header, in_quotes(cell), format_number(*point), format_number(*comma)));
}

}  // namespace

std::size_t InputTable::rows() const {
    return content_->rows.size();
}

const std::vector<std::string>& InputTable::headers() const {
    return content_->headers;
}

Location InputTable::where(std::size_t row) const {
    return content_->parts[content_->rows[row].part].cells.where(content_->rows[row].row);
}

Location InputTable::header_location() const {
    return content_->header_location;
}

std::optional<std::size_t> InputTable::find(std::string_view name) const {
    if (const auto known = content_->sought.find(name); known != content_->sought.end()) return known->second;
    const auto found = matching_headers(headers(), name);
    if (found.size() > 1) {
        throw InputError(header_location(),
                         fmt::format("columns {} and {} are both named {}. Rename or remove one of them.",
                                     found[0] + 1, found[1] + 1, name));
    }
    return content_->sought[std::string(name)] = found.empty() ? std::nullopt : std::optional(found[0]);
}

std::size_t InputTable::require(std::string_view name) const {
    if (const auto column = find(name)) return *column;
    const auto near = nearest(name, headers());
    throw InputError(
        header_location(),
        fmt::format(
            "there is no column {}. The header has {}. {}{}", name, listed(headers()),
            near ? fmt::format("Is it {}? If so, say", in_quotes(*near)) : "If it has another name, say",
            fmt::format(
                " {{file: ..., columns: {{{}: {}}}}}.{}", name, near ? in_quotes(*near) : "NAME",
                content_->follows_titles ? " If the header is on another line, give `header_row`." : "")));
}

std::string_view InputTable::text(std::size_t row, std::optional<std::size_t> column) const {
    if (!column || *column >= headers().size()) return {};
    const auto& part = content_->parts[content_->rows[row].part];
    return part.cells.at(content_->rows[row].row, part.columns[*column]);
}

double InputTable::number(std::size_t row, std::size_t column, const Range& range) const {
    if (const auto value = optional_number(row, column, range)) return *value;
    const auto cell = text(row, column);
    fail(row, fmt::format("{} is {}, but it must be {}.", headers()[column],
                          cell.empty() ? "empty" : in_quotes(cell), describe(range)));
}

std::optional<double> InputTable::optional_number(std::size_t row, std::optional<std::size_t> column,
                                                  const Range& range) const {
    const auto cell = text(row, column);
    if (!column || stands_for_empty(cell)) return {};
    const auto value = settled_number(*this, *content_, row, *column, range);
    if (!value) {
        fail(row, fmt::format("{} is {}, but it must be {}.", headers()[*column], in_quotes(cell),
                              describe(range)));
    }
    if (!range.contains(*value)) fail(row, out_of_range(headers()[*column], *value, range));
    return value;
}

std::optional<bool> InputTable::optional_flag(std::size_t row, std::optional<std::size_t> column) const {
    const auto cell = text(row, column);
    if (!column || stands_for_empty(cell)) return {};
    if (const auto value = parse_flag(cell)) return value;
    // Spreadsheets save their truth values in the user's language.
    const std::string word = lower_case(cell);
    for (const char* yes : {"y", "t", "1.0", "wahr", "vrai", "verdadero", "vero", "waar"}) {
        if (word == yes) return true;
    }
    for (const char* no : {"n", "f", "0.0", "falsch", "faux", "falso", "onwaar"}) {
        if (word == no) return false;
    }
    fail(row, fmt::format("{} is {}, but it must be true or false.", headers()[*column], in_quotes(cell)));
}

void InputTable::warn_of_misspelt_columns(Inputs& inputs) const {
    std::set<std::size_t> read;
    std::vector<std::string> missing;
    for (const auto& [name, column] : content_->sought) {
        if (column) {
            read.insert(*column);
        } else {
            missing.push_back(name);
        }
    }
    for (std::size_t column = 0; column < headers().size(); ++column) {
        const std::string typed = join(header_words(headers()[column]), "_");
        if (read.contains(column) || typed.size() < 3) continue;
        auto near = nearest(typed, missing);
        for (const auto& name : missing) {
            if (!near && typed.size() >= 6 && name.ends_with("_" + typed)) near = name;
        }
        if (!near) continue;
        inputs.warn(header_location(),
                    fmt::format("the column {} is not read. Did you mean {}?", headers()[column], *near));
    }
}

void InputTable::fail(std::size_t row, const std::string& cause) const {
    throw InputError(where(row), cause);
}

std::string listed(const std::vector<std::string>& names) {
    constexpr std::size_t most_shown = 30;
    std::vector<std::string> shown;
    for (const auto& name : names) {
        if (shown.size() == most_shown)
            return fmt::format("{} and {} more", join(shown, ", "), names.size() - most_shown);
        shown.push_back(name.empty() || name.size() > 80 || name.find_first_of(", \n") != std::string::npos
                            ? in_quotes(name)
                            : name);
    }
    return join(shown, ", ");
}

}  // namespace meritsweep
