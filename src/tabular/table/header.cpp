#include "tabular/table/header.hpp"

#include <algorithm>
#include <array>
#include <cctype>

#include "core/text.hpp"
#include "tabular/table/measure.hpp"

namespace meritsweep {
namespace {

constexpr std::size_t rows_searched = 200;

bool is_word_character(char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 || static_cast<unsigned char>(c) >= 0x80;
}

/// Whether the row is one of values, even if all of them are missing.
bool holds_values(const Cells& cells, std::size_t row) {
    for (std::size_t column = 0; column < cells.width(row); ++column) {
        const auto cell = cells.at(row, column);
        if (!marks_a_gap(cell) && !is_error_value(cell)) return has_figure(cells, row);
    }
    return true;
}

/// "Cost ($/MWh)" and "cost_per_mwh" both give "costpermwh".
std::string comparable(std::string_view name) {
    std::string text = lower_case(name);
    for (const std::string_view sign : {"\u00A0", "€", "£", "eur/", "usd/", "gbp/"}) {
        const std::size_t at = text.find(sign);
        if (at != std::string::npos) text.erase(at, sign.size() - (sign.ends_with('/') ? 1 : 0));
    }
    std::string letters;
    for (const char c : text) {
        if (c == '/') letters += "per";
        if (is_word_character(c)) letters += c;
    }
    return letters;
}

bool has_familiar_name(const Cells& cells, std::size_t row) {
    static constexpr std::array<std::string_view, 9> names{
        "name", "hour", "time", "date", "datetime", "timestamp", "timeutc", "capacitymw", "loadmw"};
    for (std::size_t column = 0; column < cells.width(row); ++column) {
        if (std::ranges::count(names, comparable(cells.at(row, column))) > 0) return true;
    }
    return false;
}

bool reads_like_a_title(const Cells& cells, std::size_t row) {
    for (std::size_t column = 0; column < cells.width(row); ++column) {
        const auto cell = cells.at(row, column);
        if (is_figure(cell) || cell.find(':') != std::string_view::npos ||
            std::ranges::count(cell, ' ') >= 2) {
            return true;
        }
    }
    return false;
}

/// A title with a comma in it, or a "Source, NAME" line, can be as wide as the table. It gives way to a
/// later row of words that stands right above the figures.
std::size_t past_wide_titles(const Cells& cells, std::size_t header, std::size_t searched) {
    std::size_t best = header;
    for (std::size_t row = header + 1; row + 1 < searched; ++row) {
        if (holds_values(cells, row)) {
            if (is_figure(cells.at(row, 0)) || cells.filled(row) > 2) break;
            continue;
        }
        const bool set_apart = cells.follows_empty_row(row) && !cells.follows_empty_row(row + 1);
        const bool may_follow_titles = has_familiar_name(cells, row) ||
                                       (!has_familiar_name(cells, best) &&
                                        (set_apart || (row == best + 1 && reads_like_a_title(cells, best))));
        if (may_follow_titles && cells.filled(row) >= cells.filled(header) && !holds_only_units(cells, row)) {
            best = row;
        }
        if (best == row && holds_values(cells, row + 1)) return row;
    }
    return header;
}

std::string without_unit(std::string_view header) {
    if (header.ends_with(')') || header.ends_with(']')) {
        return comparable(header.substr(0, header.find_last_of("([")));
    }
    auto words = header_words(header);
    if (!words.empty() && (words.back() == "pct" || words.back() == "percent")) words.pop_back();
    return join(words, "");
}

}  // namespace

bool is_figure(std::string_view cell) {
    return cell.find_first_of("0123456789") < 2 &&
           cell.find_first_not_of("0123456789+-.,:/% 'eETZ") == std::string_view::npos;
}

bool has_figure(const Cells& cells, std::size_t row) {
    for (std::size_t column = 0; column < cells.width(row); ++column) {
        if (is_figure(cells.at(row, column))) return true;
    }
    return false;
}

bool is_error_value(std::string_view cell) {
    if (!cell.starts_with('#') || cell.size() < 3 || cell.size() > 20) return false;
    // Each language has its own words, in capitals.
    return cell.find_first_of(" abcdefghijklmnopqrstuvwxyz") == std::string_view::npos &&
           (marks_a_gap(cell) || cell.ends_with('!') || cell.ends_with('?') ||
            cell.find('/') != std::string_view::npos);
}

std::optional<std::size_t> header_of_records(const Cells& cells) {
    std::optional<std::size_t> header;
    for (std::size_t row = 0; row < std::min(cells.rows(), rows_searched); ++row) {
        const auto kind = cells.at(row, 0);
        if (kind == "D") return header;
        if (kind != "C" && kind != "H" && kind != "I") break;
        if (kind != "C" && (!header || cells.filled(row) > cells.filled(*header))) header = row;
    }
    return {};
}

std::size_t find_header(const Cells& cells) {
    if (const auto header = header_of_records(cells)) return *header;
    const std::size_t searched = std::min(cells.rows(), rows_searched);
    const auto is_comment = [&](std::size_t row) { return cells.at(row, 0).starts_with("# "); };
    // The width that the table reaches twice: one wide title or one damaged row does not set it.
    std::vector<std::size_t> filled;
    for (std::size_t row = 0; row < searched; ++row)
        filled.push_back(is_comment(row) ? 0 : cells.filled(row));
    auto widths = filled;
    std::ranges::sort(widths, std::greater());
    const std::size_t usual = widths[std::min<std::size_t>(1, widths.size() - 1)];
    if (usual <= 1 && filled[0] <= 1) {
        std::size_t row = 0;
        while (row + 1 < searched && !holds_values(cells, row + 1)) ++row;
        return row + 1 < searched ? row : 0;
    }
    for (std::size_t row = 0; row < searched; ++row) {
        // pandas and R leave the header of their column of row names empty.
        const std::size_t named =
            filled[row] + (cells.at(row, 0).empty() && cells.extent(row) >= usual ? 1 : 0);
        if (3 * named >= 2 * usual && filled[row] > 0) return past_wide_titles(cells, row, searched);
    }
    return 0;
}

bool holds_only_figures(const Cells& cells, std::size_t row) {
    for (std::size_t column = 0; column < cells.width(row); ++column) {
        const auto cell = cells.at(row, column);
        if (!is_figure(cell) && (column == 0 || !cell.empty())) return false;
    }
    return true;
}

bool holds_only_units(const Cells& cells, std::size_t row) {
    bool any = false;  // A lone "-" may be a gap in a series.
    for (std::size_t column = 0; column < cells.width(row); ++column) {
        const auto cell = cells.at(row, column);
        const std::string letters = comparable(cell);
        const bool in_brackets = (cell.starts_with('(') || cell.starts_with('[')) &&
                                 !is_figure(cell.substr(1, cell.size() - 2)) && !marks_a_gap(cell);
        // One letter may be a name.
        const bool is_unit =
            in_brackets || letters == "utc" || letters == "pu" ||
            (measure_named(cell) && (column > 0 || letters.size() != 1 || letters == "h" || cell == "W"));
        if (!is_unit && !letters.empty()) return false;
        any = any || is_unit;
    }
    return any;
}

std::vector<std::size_t> matching_headers(const std::vector<std::string>& headers, std::string_view name) {
    const auto those = [&](const auto& matches) {
        std::vector<std::size_t> found;
        for (std::size_t i = 0; i < headers.size(); ++i) {
            if (matches(headers[i])) found.push_back(i);
        }
        return found;
    };
    auto found = those([&](const std::string& header) { return header == name; });
    const std::string wanted = found.empty() ? comparable(name) : "";
    if (wanted.empty()) return found;
    found = those([&](const std::string& header) { return comparable(header) == wanted; });
    if (found.empty())
        found = those([&](const std::string& header) { return without_unit(header) == wanted; });
    return found;
}

std::vector<std::string> header_words(std::string_view header) {
    std::vector<std::string> words;
    char previous = ' ';
    for (const char c : header) {
        const bool camel_hump = previous >= 'a' && previous <= 'z' && c >= 'A' && c <= 'Z';
        const bool starts = !is_word_character(previous) || camel_hump;
        previous = c;
        if (!is_word_character(c)) continue;
        if (starts) words.emplace_back();
        words.back() += lower_case({&c, 1});
    }
    return words;
}

bool has_any_word(std::string_view header, std::initializer_list<std::string_view> words) {
    const auto own = header_words(header);
    return std::ranges::find_first_of(own, words) != own.end();
}

bool names_percentages(std::string_view header) {
    return header.find('%') != std::string_view::npos || has_any_word(header, {"pct", "percent"});
}

}  // namespace meritsweep
