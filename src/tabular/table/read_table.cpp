#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/text.hpp"
#include "tabular/inputs.hpp"
#include "tabular/table/content.hpp"
#include "tabular/table/delimited.hpp"
#include "tabular/table/encoding.hpp"
#include "tabular/table/footer.hpp"
#include "tabular/table/header.hpp"
#include "tabular/table/header_measure.hpp"
#include "tabular/table/join.hpp"
#include "tabular/table/read_cells.hpp"
#include "tabular/table/stacking.hpp"
#include "tabular/yaml/node.hpp"

namespace meritsweep {
namespace {

using Content = InputTable::Content;

std::size_t header_row(const Cells& cells, const Node& options) {
    if (const Node* given = options.find("header_row")) {
        const auto line = given->whole(at_least(1));
        for (std::size_t row = 0; row < cells.rows(); ++row) {
            if (cells.line(row) == line) return row;
        }
        given->fail(fmt::format("header_row is {}, but that line of {} is empty.", line, cells.name()));
    }
    const std::size_t row = find_header(cells);
    const std::string_view first = cells.at(row, 0);
    const bool unsplit_figures = first.find_first_not_of("0123456789+-.,;:/ \tTZ") == std::string_view::npos;
    if (holds_only_figures(cells, row) || (unsplit_figures && cells.width(row) == 1)) {
        throw InputError(cells.where(row),
                         "this row holds figures, but a table starts with a header that names "
                         "its columns. Add one or, if this is it, give its line as `header_row`.");
    }
    return row;
}

bool same_cells(const Cells& cells, std::size_t row, std::size_t other) {
    for (std::size_t column = 0; column < cells.width(other); ++column) {
        if (cells.at(row, column) != cells.at(other, column)) return false;
    }
    return true;
}

/// The row below the header, if it holds units. In a report of records, a second header may have some.
std::optional<std::size_t> row_of_units(const Cells& cells, std::size_t header, bool of_records) {
    if (header + 1 == cells.rows()) return {};
    const bool is_one =
        of_records ? cells.at(header + 1, 0) == cells.at(header, 0) : holds_only_units(cells, header + 1);
    return is_one ? std::optional(header + 1) : std::nullopt;
}

/// Whether a row of a report of records is data. A second table in it would be read under the wrong names.
bool is_data_record(const Cells& cells, std::size_t header, std::size_t row, bool follows_data) {
    const auto kind = cells.at(row, 0);
    if (follows_data && kind == cells.at(header, 0) && !same_cells(cells, row, header) &&
        !(cells.at(header + 1, 0) == kind && same_cells(cells, row, header + 1))) {
        throw InputError(cells.where(row),
                         "a second table with other columns begins here. Give each table a file of its own.");
    }
    return kind != "C" && kind != "H" && kind != "I" && kind != "T";
}

/// A cell that was left out moves the later ones into the wrong columns. Some operators' rows are all short.
void warn_of_short_row(const Content& content, const Cells& cells, std::size_t width, Inputs& inputs) {
    std::optional<std::size_t> short_row;
    bool any_full = false;
    for (auto at = content.rows.rbegin(); at != content.rows.rend() && at->part == content.parts.size();
         ++at) {
        any_full = any_full || cells.width(at->row) >= width;
        if (cells.width(at->row) < width) short_row = at->row;
    }
    if (!short_row || !any_full) return;
    inputs.warn(
        cells.where(*short_row),
        fmt::format("this row has only {} of the header's {} cells; the last ones are taken as empty.",
                    cells.width(*short_row), width));
}

void add_part(Content& content, Cells cells, std::optional<char> separator, const Node& options,
              Inputs& inputs) {
    const std::size_t header = header_row(cells, options);
    const std::size_t width = cells.extent(header);
    if (cells.rows() * width > most_table_cells) cells.refuse(counted(most_table_cells, "cell"));
    const bool of_records = header_of_records(cells).has_value();
    const auto units_row = row_of_units(cells, header, of_records);
    const std::size_t end = of_records ? cells.rows() : find_footer(cells, header, inputs);
    const std::size_t rows_before = content.rows.size();
    for (std::size_t row = header + 1; row < end; ++row) {
        const auto first = cells.at(row, 0);
        const bool is_comment = first.starts_with('#') && !is_error_value(first) &&
                                (cells.filled(row) == 1 || separator == blanks);
        if (is_comment || row == units_row || same_cells(cells, row, header)) continue;
        if (of_records && !is_data_record(cells, header, row, content.rows.size() > rows_before)) continue;
        if (separator == blanks && cells.extent(row) != width) {
            throw InputError(
                cells.where(row),
                fmt::format("this row has {}, but the header on line {} has {}. Where spaces separate "
                            "the cells, write NA for an empty one, and quote one with a space in it.",
                            counted(cells.extent(row), "cell"), cells.line(header), width));
        }
        // A header that is padded with empty cells has room for remarks beside the table.
        if (cells.extent(row) > std::max(width, cells.width(header))) {
            throw InputError(
                cells.where(row),
                fmt::format("this row has {} cells, but the header on line {} has {}. Give every column "
                            "a name, and put quotes around any cell with a comma in it.",
                            cells.extent(row), cells.line(header), width));
        }
        content.rows.push_back(
            {static_cast<std::uint32_t>(content.parts.size()), static_cast<std::uint32_t>(row)});
    }
    if (separator) warn_of_short_row(content, cells, width, inputs);
    const bool semicolons_or_tabs =
        std::string_view(";\t").find(separator.value_or(',')) != std::string_view::npos;
    Content::Part part{.cells = std::move(cells),
                       .first_row = header + 1,
                       .units_row = units_row,
                       .may_group_with_points = semicolons_or_tabs};
    stack_part(content, std::move(part), inputs);
}

void rename_columns(Content& content, const Node& names) {
    const auto in_file = content.headers;
    std::set<std::size_t> renamed;
    for (const auto& entry : names.entries()) {
        std::size_t column = header_named(in_file, entry.text(), entry, content);
        if (renamed.contains(column)) {  // One column of the file serves as two of ours.
            for (auto& part : content.parts) {
                part.columns.push_back(part.columns[column]);
                part.units.push_back(part.units[column]);
            }
            content.in_percent.push_back(content.in_percent[column]);
            if (content.joined_columns.contains(column))
                content.joined_columns[content.headers.size()] = content.joined_columns.at(column);
            column = content.headers.size();
            content.headers.emplace_back();
        }
        for (const std::size_t clash : matching_headers(in_file, entry.key)) {
            if (!renamed.contains(clash)) content.headers[clash] = "unused " + in_file[clash];
        }
        content.headers[column] = entry.key;
        renamed.insert(column);
    }
}

bool same_value(std::string_view cell, const std::string& wanted) {
    if (cell.size() == wanted.size() && lower_case(cell) == lower_case(wanted)) return true;
    const auto number = parse_number(cell);
    return number && number == parse_number(wanted);
}

/// Keeps the rows whose cell in `column` is one of the condition's values or, under `not`, none of them.
void filter_rows(const InputTable& table, Content& content, std::size_t column, const Node& condition,
                 Inputs& inputs) {
    if (condition.is_map()) condition.allow_keys({"not"});
    const auto wanted = (condition.is_map() ? condition.at("not") : condition).texts();
    std::map<std::string_view, bool> is_wanted;
    std::set<std::string> met;
    std::vector<Content::Row> kept;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const auto [known, is_new] = is_wanted.try_emplace(table.text(row, column));
        for (std::size_t i = 0; is_new && i < wanted.size(); ++i) {
            if (!same_value(known->first, wanted[i])) continue;
            known->second = true;
            met.insert(wanted[i]);
        }
        if (known->second != condition.is_map()) kept.push_back(content.rows[row]);
    }
    for (const auto& value : wanted) {
        if (met.contains(value)) continue;
        std::vector<std::string> present;
        present.reserve(is_wanted.size());
        for (const auto& [cell, matched] : is_wanted) present.emplace_back(cell);
        const auto cause = fmt::format("no row of {} has {} as its {}. The values there are {}.{}",
                                       content.header_location.file, in_quotes(value), condition.key,
                                       listed(present), encoding_remark(content));
        if (kept.empty()) condition.fail(cause);
        inputs.warn(condition.where, cause);
    }
    if (kept.empty()) condition.fail(fmt::format("this leaves no row of {}.", content.header_location.file));
    content.rows = std::move(kept);
    content.is_filtered = true;
}

std::optional<char> chosen_decimal_mark(const Node& options) {
    const Node* node = options.find("decimal");
    if (node == nullptr) return {};
    const std::string& mark = node->choice({".", ",", "point", "comma"});
    return mark == "." || mark == "point" ? '.' : ',';
}

InputTable read_files(const std::vector<std::string>& paths, const Location& asked_by, const Node& options,
                      Inputs& inputs) {
    const auto content = std::make_shared<Content>();
    content->inputs = &inputs;
    content->decimal_mark = chosen_decimal_mark(options);
    for (const auto& path : paths) {
        FileCells file = read_cells(path, asked_by, options, inputs);
        if (content->guessed_encoding.empty()) content->guessed_encoding = file.guessed_encoding;
        std::erase_if(file.sheets, [](const Cells& cells) { return cells.rows() == 0; });
        if (file.sheets.empty())
            throw InputError({path}, "there is nothing in this table, not even a header.");
        for (auto& cells : file.sheets) add_part(*content, std::move(cells), file.separator, options, inputs);
    }
    InputTable table(content);
    const Node* second_table = options.find("join");
    if (second_table != nullptr) join_table(table, *content, *second_table, inputs);
    const auto in_file = content->headers;
    if (const Node* names = options.find("columns")) rename_columns(*content, *names);
    const auto filter = [&](bool by_joined_columns) {
        const Node* where = options.find("where");
        if (where == nullptr) return;
        for (const auto& condition : where->entries()) {
            const bool by_our_name = matching_headers(in_file, condition.key).empty();
            const auto column =
                header_named(by_our_name ? content->headers : in_file, condition.key, condition, *content);
            if (content->joined_columns.contains(column) != by_joined_columns) continue;
            content->sought.try_emplace(content->headers[column], Content::Sought{column});
            filter_rows(table, *content, column, condition, inputs);
        }
    };
    filter(false);
    if (second_table == nullptr) return table;
    // A condition on a joined column would hide the rows that have no match.
    report_unmatched_rows(table, *second_table, inputs);
    filter(true);
    return table;
}

/// A reference that names the unit, or other columns, leaves no doubt.
void warn_of_doubtful_units(const InputTable& table, const Node& reference, Inputs& inputs) {
    if (reference.is_map() && reference.find("unit") != nullptr) return;
    const Node* chosen = reference.is_map() ? reference.find("column") : nullptr;
    std::set<std::string> said;
    for (const auto& part : table.content().parts) {
        const auto names = headers_of(part);
        std::set<std::size_t> read;
        for (const auto& name : chosen != nullptr ? chosen->texts() : std::vector<std::string>()) {
            for (const std::size_t column : matching_headers(names, name)) read.insert(column);
        }
        for (std::size_t column = 0; column < names.size(); ++column) {
            const bool has_unit_below = part.units_row && !part.cells.at(*part.units_row, column).empty();
            if (has_unit_below || (!read.empty() && !read.contains(column))) continue;
            const auto doubt = doubt_about_unit(names[column], names);
            if (!doubt.empty() && said.insert(doubt).second)
                inputs.warn(part.cells.where(part.first_row - 1), doubt);
        }
    }
}

}  // namespace

std::vector<std::string> table_keys() {
    return {"file", "sheet", "encoding", "separator", "decimal", "header_row", "join", "columns", "where"};
}

Node reading_options(const Node& reference, const std::vector<std::string>& other_keys) {
    Node options = reference.is_map() ? reference : Node{.kind = Node::Kind::map, .key = reference.key};
    std::erase_if(options.children,
                  [&](const Node& key) { return std::ranges::count(other_keys, key.key) > 0; });
    return options;
}

InputTable read_table(const Node& reference, Inputs& inputs, const std::vector<std::string>& other_keys) {
    if (reference.is_map()) {
        auto keys = table_keys();
        keys.insert(keys.end(), other_keys.begin(), other_keys.end());
        reference.allow_keys(keys);
    }
    const Node& files = reference.is_map() ? reference.at("file") : reference;
    std::vector<std::string> paths;
    for (const auto& file : files.items()) paths.push_back(inputs.resolve(file.text(), file.where));
    InputTable table = read_files(paths, files.where, reading_options(reference, other_keys), inputs);
    warn_of_doubtful_units(table, reference, inputs);
    return table;
}

InputTable read_table(const std::string& path, const Location& asked_by, Inputs& inputs) {
    return read_files({path}, asked_by, {.kind = Node::Kind::map}, inputs);
}

}  // namespace meritsweep
