#include "tabular/table/input_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/text.hpp"
#include "tabular/inputs.hpp"
#include "tabular/table/content.hpp"
#include "tabular/table/encoding.hpp"
#include "tabular/table/header.hpp"
#include "tabular/table/written_number.hpp"
#include "tabular/yaml/node.hpp"

namespace meritsweep {
namespace {

using Content = InputTable::Content;

constexpr std::size_t most_empty_hours = 100'000;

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

/// A reader asks for shares of 1 by their unit, or by their range. One who asks for `output_pct` wants per
/// cent.
bool wants_shares(const Content& content, std::size_t column, const Range& range) {
    if (range.high <= 1) return true;
    const auto asked = content.wanted_units.find(column);
    if (asked == content.wanted_units.end()) return false;
    const auto& measure = asked->second.measure;
    return measure && measure->written == "pu";
}

std::optional<double> settled_number(const InputTable& table, Content& content, std::size_t row,
                                     std::size_t column, const Range& range) {
    const auto cell = table.text(row, column);
    const auto& header = content.headers[column];
    auto& part = content.parts[content.rows[row].part];
    const bool typed = part.cells.is_number(content.rows[row].row, part.columns[column]);
    const bool in_percent =
        content.in_percent[column].contains(content.rows[row].part) && wants_shares(content, column, range);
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

/// Unless a reader has asked for one, a column is wanted in the unit of its name: `capacity_mw (kW)`, or
/// `capacity_mw` over a row of units, or as the user's name for "Summer kW".
WantedUnit wanted_unit(const Content& content, std::size_t column) {
    if (const auto asked = content.wanted_units.find(column); asked != content.wanted_units.end())
        return asked->second;
    const auto own = measure_in(content.headers[column], content.headers);
    if (!own) return {};
    const auto in_name = measure_in(own->stem);
    return {in_name && in_name->is_certain ? in_name : own};
}

Factor factor_of(Content& content, std::size_t row, std::size_t column, const Range& range) {
    auto& part = content.parts[content.rows[row].part];
    if (const auto known = part.factors.find(column); known != part.factors.end()) return known->second;
    auto stated = part.units[column];
    if (!stated) return {};
    const std::size_t header = part.first_row - 1;
    std::string name(part.cells.at(header, part.columns[column]));
    std::ranges::replace(name, '\n', ' ');
    WantedUnit wanted = wanted_unit(content, column);
    if (wants_shares(content, column, range)) {
        // Percentages are converted as they are parsed. What "% of MW" goes on to name is not the unit.
        if (content.in_percent[column].contains(content.rows[row].part) &&
            stated->bottom.dimension == Measure::Dimension::none)
            return part.factors[column] = {};
        wanted = {measure_named("pu")};
        stated->is_certain = stated->is_certain || name.ends_with("(" + stated->written + ")") ||
                             name.ends_with("[" + stated->written + "]");
    }
    return part.factors[column] = settle_conversion(
               name, *stated, wanted, "Use another column or, if the unit is wrong, correct the header.",
               part.cells.where(header), *content.inputs);
}

struct JoinedCell {
    const InputTable* table;
    std::size_t row;
    std::size_t column;
};

/// Nothing for a column of the table's own, or a row without a match.
std::optional<JoinedCell> joined_cell(const Content& content, std::size_t row, std::size_t column) {
    const auto& match = content.rows[row].joined_row;
    if (!content.join || !match || !content.joined_columns.contains(column)) return {};
    return JoinedCell{&content.join->table, *match, content.joined_columns.at(column)};
}

/// The same, once its table knows the unit that the number is wanted in.
std::optional<JoinedCell> joined_number(const Content& content, std::size_t row, std::size_t column) {
    const auto cell = joined_cell(content, row, column);
    if (cell) cell->table->read_in(cell->column, wanted_unit(content, column));
    return cell;
}

/// The columns that are called `stem` once their unit is taken off.
std::vector<std::size_t> columns_with_stem(const Content& content, const std::string& stem) {
    std::vector<std::string> stems;
    for (std::size_t column = 0; column < content.headers.size(); ++column) {
        const auto own = measure_in(content.headers[column], content.headers);
        stems.push_back(own ? own->stem : content.parts[0].units[column] ? content.headers[column] : "");
    }
    return stem.empty() ? std::vector<std::size_t>() : matching_headers(stems, stem);
}

std::string stem_of(std::string_view name) {
    const auto own = measure_in(name);
    return own ? own->stem : std::string(name);
}

std::optional<std::size_t> find_column(Content& content, std::string_view name,
                                       const std::optional<Measure>& unit) {
    auto found = matching_headers(content.headers, name);
    if (found.empty() && unit) {
        found = columns_with_stem(content, stem_of(name));
        std::erase_if(found, [&](std::size_t column) {
            const auto& stated = content.parts[0].units[column];
            return !stated || !factor_between(*stated, *unit);
        });
    }
    if (found.size() > 1) {
        throw InputError(content.header_location,
                         fmt::format("columns {} and {} are both named {}. Rename or remove one of them.",
                                     found[0] + 1, found[1] + 1, name));
    }
    if (found.empty()) return {};
    if (unit) content.wanted_units[found[0]] = {unit};
    return found[0];
}

/// Says so if a column would be `name` but for measuring something else.
std::string other_dimension(const Content& content, std::size_t column, std::string_view name) {
    const auto& stated = content.parts[0].units[column];
    if (!stated) return "";
    return fmt::format("{} is in {}, which cannot be converted to the unit of {}.", content.headers[column],
                       stated->written, name);
}

bool holds_a_figure(const InputTable& table, std::size_t column) {
    for (std::size_t row = 0; row < table.rows(); ++row) {
        if (table.text(row, column).find_first_of("0123456789") != std::string_view::npos) return true;
    }
    return false;
}

}  // namespace

std::size_t InputTable::rows() const {
    return content_->rows.size();
}

const std::vector<std::string>& InputTable::headers() const {
    return content_->headers;
}

Location InputTable::where(std::size_t row) const {
    Location place = content_->parts[content_->rows[row].part].cells.where(content_->rows[row].row);
    place.line -= content_->rows[row].lines_above;
    return place;
}

Location InputTable::header_location() const {
    return content_->header_location;
}

std::vector<std::string> InputTable::titles() const {
    const auto& part = content_->parts[0];
    std::vector<std::string> titles;
    for (std::size_t row = 0; row + 1 < part.first_row; ++row) {
        for (std::size_t column = 0; column < part.cells.width(row); ++column) {
            if (const auto cell = part.cells.at(row, column); !cell.empty()) titles.emplace_back(cell);
        }
    }
    return titles;
}

std::string_view InputTable::below_header(std::size_t column) const {
    if (const auto& second = content_->join; second && content_->joined_columns.contains(column))
        return second->table.below_header(content_->joined_columns.at(column));
    const auto& part = content_->parts[0];
    return part.units_row ? part.cells.at(*part.units_row, part.columns[column]) : "";
}

std::string InputTable::header_sentence() const {
    return fmt::format("The header has {}.{}", listed(headers()), encoding_remark(*content_));
}

std::optional<std::size_t> InputTable::find(std::string_view name) const {
    if (const auto known = content_->sought.find(name); known != content_->sought.end())
        return known->second.column;
    const auto column = find_column(*content_, name, measure_in(name));
    content_->sought[std::string(name)] = {column};
    return column;
}

std::optional<std::size_t> InputTable::find_numbers(std::string_view name, std::string_view unit) const {
    if (const auto known = content_->sought.find(name);
        known != content_->sought.end() && known->second.is_number)
        return known->second.column;
    const auto column = find_column(*content_, name, measure_named(unit));
    content_->sought[std::string(name)] = {column, true};
    return column;
}

const std::optional<Measure>& InputTable::stated_unit(std::size_t row, std::size_t column) const {
    if (const auto cell = joined_cell(*content_, row, column))
        return cell->table->stated_unit(cell->row, cell->column);
    return content_->parts[content_->rows[row].part].units[column];
}

void InputTable::read_in(std::size_t column, const WantedUnit& unit) const {
    content_->wanted_units[column] = unit;
}

InputTable InputTable::with_empty_rows() const {
    const auto empty_before = [&](std::size_t i) {
        const auto& row = content_->rows[i];
        const auto& part = content_->parts[row.part];
        // Between rows that `where` has parted, an empty one is not known to belong to either.
        const bool follows_on = i > 0 && content_->rows[i - 1].part == row.part
                                    ? content_->rows[i - 1].row + 1 == row.row || !content_->is_filtered
                                    : row.row == part.first_row || !content_->is_filtered;
        return follows_on ? part.cells.empty_rows_before(row.row) : 0;
    };
    std::size_t empty = 0, spaced = 0;
    for (std::size_t i = 0; i < rows(); ++i) {
        empty += static_cast<std::size_t>(empty_before(i));
        spaced += empty_before(i) == 1 ? 1 : 0;
        if (empty > most_empty_hours)
            fail(i, fmt::format("there are over {} above this one.", counted(most_empty_hours, "empty row")));
    }
    const bool is_double_spaced = spaced == rows() && rows() > 2;
    if (empty == 0 || is_double_spaced) return *this;
    const auto whole = std::make_shared<Content>(*content_);
    whole->rows.clear();
    for (std::size_t i = 0; i < rows(); ++i) {
        for (int above = empty_before(i); above >= 0; --above)
            whole->rows.emplace_back(content_->rows[i]).lines_above = above;
    }
    return InputTable(whole);
}

std::size_t InputTable::require(std::string_view name) const {
    if (const auto column = find(name)) return *column;
    for (const std::size_t column : columns_with_stem(*content_, measure_in(name) ? stem_of(name) : "")) {
        throw InputError(header_location(), fmt::format("there is no column {}. {}", name,
                                                        other_dimension(*content_, column, name)));
    }
    const auto near = nearest(name, headers());
    throw InputError(
        header_location(),
        fmt::format(
            "there is no column {}. {} {}{}", name, header_sentence(),
            near ? fmt::format("Is it {}? If so, say", in_quotes(*near)) : "If it has another name, say",
            fmt::format(
                " {{file: ..., columns: {{{}: {}}}}}.{}", name, near ? in_quotes(*near) : "NAME",
                content_->follows_titles ? " If the header is on another line, give `header_row`." : "")));
}

std::string_view InputTable::text(std::size_t row, std::optional<std::size_t> column) const {
    if (!column || *column >= headers().size() || content_->rows[row].lines_above != 0) return {};
    if (const auto cell = joined_cell(*content_, row, *column))
        return cell->table->text(cell->row, cell->column);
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
    if (const auto other = joined_number(*content_, row, *column))
        return other->table->optional_number(other->row, other->column, range);
    const Factor factor = factor_of(*content_, row, *column, range);
    if (factor.is_one()) return unconverted_number(row, *column, range);
    const double value = factor.applied_to(unconverted_number(row, *column));
    if (!range.contains(value) || !std::isfinite(value)) {
        fail(row, fmt::format("{} is {}, which converts to {}, but that must be {}.", headers()[*column],
                              in_quotes(cell), value, describe(range)));
    }
    return value;
}

double InputTable::unconverted_number(std::size_t row, std::size_t column, const Range& range) const {
    if (const auto cell = joined_number(*content_, row, column))
        return cell->table->unconverted_number(cell->row, cell->column, range);
    const auto value = settled_number(*this, *content_, row, column, range);
    if (!value) {
        fail(row, fmt::format("{} is {}, but it must be {}.", headers()[column], in_quotes(text(row, column)),
                              describe(range)));
    }
    if (!range.contains(*value)) fail(row, out_of_range(headers()[column], *value, range));
    return *value;
}

std::optional<bool> InputTable::optional_flag(std::size_t row, std::optional<std::size_t> column) const {
    const auto cell = text(row, column);
    if (!column || stands_for_empty(cell)) return {};
    if (const auto other = joined_cell(*content_, row, *column))
        return other->table->optional_flag(other->row, other->column);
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
    for (const auto& [name, sought] : content_->sought) {
        if (sought.column) {
            read.insert(*sought.column);
        } else {
            missing.push_back(name);
        }
    }
    for (const auto& name : missing) {
        for (const std::size_t column : columns_with_stem(*content_, measure_in(name) ? stem_of(name) : "")) {
            if (read.insert(column).second)
                inputs.warn(header_location(), other_dimension(*content_, column, name) + " It is not read.");
        }
    }
    for (std::size_t column = 0; column < headers().size(); ++column) {
        const std::string typed = join(header_words(headers()[column]), "_");
        const bool is_another_word = has_any_word(typed, {"county", "country", "account", "amount"});
        if (read.contains(column) || typed.size() < 3 || is_another_word) continue;
        auto near = nearest(typed, missing);
        for (const auto& name : missing) {
            if (!near && typed.size() >= 6 && name.ends_with("_" + typed)) near = name;
        }
        if (!near || (content_->sought[*near].is_number && !holds_a_figure(*this, column))) continue;
        inputs.warn(header_location(),
                    fmt::format("the column {} is not read. Did you mean {}?", headers()[column], *near));
    }
}

void InputTable::fail(std::size_t row, const std::string& cause) const {
    throw InputError(where(row), cause);
}

std::string encoding_remark(const InputTable::Content& content) {
    if (content.guessed_encoding.empty()) return "";
    return fmt::format(
        " The file is not UTF-8, and its code page was guessed to be {}. If these names look wrong, "
        "name it with the key `encoding`.",
        content.guessed_encoding);
}

std::size_t header_named(const std::vector<std::string>& headers, const std::string& name, const Node& asker,
                         const Content& content) {
    const auto found = matching_headers(headers, name);
    if (found.size() == 1) return found[0];
    const bool is_misspelt = found.empty() && nearest(name, headers);
    asker.fail(fmt::format("{} has {} column {}. Its header has {}.{}{}", content.header_location.file,
                           found.empty() ? "no" : "more than one", in_quotes(name), listed(headers),
                           is_misspelt ? suggestion(name, headers) : "", encoding_remark(content)));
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
