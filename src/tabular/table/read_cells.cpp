#include "tabular/table/read_cells.hpp"

#include <fmt/format.h>

#include "core/text.hpp"
#include "tabular/inputs.hpp"
#include "tabular/table/delimited.hpp"
#include "tabular/table/encoding.hpp"
#include "tabular/table/header.hpp"
#include "tabular/table/input_table.hpp"
#include "tabular/table/workbook.hpp"
#include "tabular/yaml/node.hpp"

namespace meritsweep {
namespace {

std::optional<char> chosen_separator(const Node& options) {
    const Node* node = options.find("separator");
    if (node == nullptr) return {};
    const std::string& name = node->text();
    if (name == "tab" || name == "\\t") return '\t';
    if (name == "comma") return ',';
    if (name == "semicolon") return ';';
    if (name == "space" || name == "whitespace") return blanks;
    if (name.size() != 1 || name == "\"") {
        node->fail(
            fmt::format("separator is {}, but it must be comma, semicolon, tab, space or one character.",
                        in_quotes(name)));
    }
    return name[0];
}

FileCells read_text(std::string_view bytes, const std::string& path, const Node& options, Inputs& inputs) {
    if (const Node* sheet = options.find("sheet")) {
        sheet->fail(fmt::format("sheet is given, but {} is not an .xlsx workbook.", path));
    }
    const Node* encoding = options.find("encoding");
    if (encoding != nullptr && !is_known_encoding(encoding->text())) {
        encoding->fail(
            fmt::format("encoding is {}, but it must be a name that `iconv -l` lists, such as utf-8, "
                        "utf-16, windows-1252 or windows-1250.",
                        in_quotes(encoding->text())));
    }
    const DecodedText text = decode_text(bytes, encoding != nullptr ? encoding->text() : "", path);
    if (!text.guessed.empty()) {
        inputs.warn({path},
                    fmt::format("this file is not UTF-8, and was read as {}. If names look wrong, or to "
                                "silence this warning, name its code page with the key `encoding`.",
                                lower_case(text.guessed)));
    }
    if (text.utf8.starts_with("version https://git-lfs")) {
        throw InputError({path}, "this is a Git LFS pointer, not the table itself. Run `git lfs pull`.");
    }
    auto [cells, separator] = split_delimited(text.utf8, chosen_separator(options), path);
    FileCells file{.separator = separator, .guessed_encoding = lower_case(text.guessed)};
    file.sheets.push_back(std::move(cells));
    return file;
}

/// As opposed to an empty sheet, or a cover with a few lines of prose.
bool holds_a_table(const Cells& cells) {
    if (cells.rows() < 2) return false;
    const std::size_t last = cells.rows() - 1;
    return cells.filled(find_header(cells)) >= 2 || cells.is_number(last, cells.extent(last) - 1);
}

Cells read_default_sheet(Workbook& book, const std::vector<std::string>& names, const std::string& path,
                         const Node& options, Inputs& inputs) {
    const auto& sheets = book.sheets();
    if (sheets.size() == 1) return book.read(sheets[0]);
    if (const auto named = matching_headers(names, options.key); !named.empty())
        return book.read(sheets[named[0]]);
    for (const auto& sheet : sheets) {
        if (sheet.hidden) continue;
        Cells cells = book.read(sheet);
        if (!holds_a_table(cells)) continue;
        inputs.warn({path},
                    fmt::format("only the sheet {} was read, of {}. Choose with the key `sheet`: a name, a "
                                "list of names, or all.",
                                sheet.name, listed(names)));
        return cells;
    }
    throw InputError(
        {path},
        fmt::format("no visible sheet holds a table. Choose one of {} with the key `sheet`.", listed(names)));
}

FileCells read_workbook(std::string_view bytes, const std::string& path, const Node& options,
                        Inputs& inputs) {
    Workbook book(bytes, path);
    std::vector<std::string> names;
    for (const auto& sheet : book.sheets()) names.push_back(sheet.name);
    FileCells file;
    const Node* chosen = options.find("sheet");
    if (chosen == nullptr) {
        file.sheets.push_back(read_default_sheet(book, names, path, options, inputs));
        return file;
    }
    std::size_t cells = 0, text_bytes = 0;
    const auto add = [&](const Workbook::Sheet& sheet) {
        file.sheets.push_back(book.read(sheet));
        cells += file.sheets.back().size();
        text_bytes += file.sheets.back().bytes();
        if (cells > most_table_cells || text_bytes > most_table_bytes) {
            chosen->fail("together these sheets are over the limit of a table's size.");
        }
    };
    for (const auto& item : chosen->items()) {
        if (const auto named = matching_headers(names, item.text()); !named.empty()) {
            add(book.sheets()[named[0]]);
        } else if (item.text() == "all") {
            for (const auto& sheet : book.sheets()) {
                if (!sheet.hidden) add(sheet);
            }
        } else {
            item.fail(
                fmt::format("{} has no sheet {}. It has {}.", path, in_quotes(item.text()), listed(names)));
        }
    }
    return file;
}

}  // namespace

FileCells read_cells(const std::string& path, const Location& asked_by, const Node& options, Inputs& inputs) {
    const std::string& bytes = inputs.read(path, asked_by);
    return (Workbook::recognises(bytes) ? read_workbook : read_text)(bytes, path, options, inputs);
}

}  // namespace meritsweep
