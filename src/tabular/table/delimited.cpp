#include "tabular/table/delimited.hpp"

#include <algorithm>

#include "core/text.hpp"
#include "tabular/table/header.hpp"
#include "tabular/table/measure.hpp"
#include "tabular/table/written_number.hpp"

namespace meritsweep {
namespace {

/// RFC 4180, but as lenient as spreadsheets are: a quote counts only at the start of a cell.
class Splitter {
public:
    Splitter(std::string_view text, char separator, int first_line)
        : text_(text), separator_(separator), line_(first_line) {}

    Cells split(const std::string& file, std::size_t most_rows, std::size_t most_bytes) {
        Cells cells(file);
        while (at_ < std::min(text_.size(), most_bytes) && cells.rows() < most_rows) {
            cells.begin_row(line_);
            do {
                cells.add(next_cell(file));
                if (separator_ == blanks) skip_to_last_blank();
            } while (at_++ < text_.size() && text_[at_ - 1] != '\n');
            cells.end_row();
            ++line_;
        }
        return cells;
    }

private:
    bool is_separator(char c) const { return c == separator_ || (separator_ == blanks && c == '\t'); }

    /// Or to the end of the line, if no cell follows.
    void skip_to_last_blank() {
        const std::size_t next = std::min(text_.find_first_not_of(" \t", at_), text_.size());
        at_ = next == text_.size() || text_[next] == '\n' ? next : next - 1;
    }

    std::string_view up_to_separator() {
        const std::size_t start = at_;
        while (at_ < text_.size() && !is_separator(text_[at_]) && text_[at_] != '\n') ++at_;
        return text_.substr(start, at_ - start);
    }

    std::string_view next_cell(const std::string& file) {
        while (at_ < text_.size() && (text_[at_] == ' ' || (separator_ == blanks && text_[at_] == '\t')))
            ++at_;
        if (at_ == text_.size() || text_[at_] != '"') return up_to_separator();
        const auto unclosed = [&] {
            return InputError({file, line_},
                              "a quote opens a cell on this line, and is not closed at its end.");
        };
        unquoted_.clear();
        while (true) {
            const std::size_t close = text_.find('"', ++at_);
            if (close == std::string_view::npos) throw unclosed();
            unquoted_ += text_.substr(at_, close - at_);
            at_ = close + 1;
            if (at_ == text_.size() || text_[at_] != '"') break;
            unquoted_ += '"';
        }
        const auto breaks = std::ranges::count(unquoted_, '\n');
        const std::string_view rest = up_to_separator();
        if (breaks > 0 && !trimmed(rest).empty()) throw unclosed();
        line_ += static_cast<int>(breaks);
        return unquoted_ += rest;
    }

    std::string_view text_;
    char separator_;
    int line_;
    std::size_t at_ = 0;
    std::string unquoted_;
};

/// How many of the first rows fit under a header when split at `separator`; 0 if it gives no table.
int fit(std::string_view text, char separator) {
    try {
        const Cells cells = Splitter(text, separator, 1).split("", 200, std::size_t{1} << 20U);
        if (cells.rows() == 0) return 0;
        const std::size_t header = find_header(cells);
        if (cells.width(header) < 2 || holds_only_figures(cells, header)) return 0;
        int rows = 1;
        for (std::size_t row = header + 1; row < cells.rows(); ++row) {
            const bool fits = cells.width(row) >= 2 && cells.extent(row) <= cells.width(header);
            if (!fits && row == header + 1) return 1;
            rows += fits ? 1 : 0;
        }
        return rows + 1;
    } catch (const InputError&) {
        return 1;  // Unless another separator fits, the full reading reports the fault.
    }
}

bool names_the_rows(std::string_view header) {
    return has_any_word(header, {"hour", "time", "t", "index"});
}

/// Spaces also stand in names and group thousands, so they must give every row of figures the header's width.
bool is_separated_by_blanks(std::string_view text) {
    try {
        const Cells cells = Splitter(text, blanks, 1).split("", 200, std::size_t{1} << 20U);
        if (cells.rows() < 2) return false;
        const std::size_t header = find_header(cells);
        if (cells.width(header) < 2 || header + 1 == cells.rows() || holds_only_figures(cells, header))
            return false;
        bool may_be_one_number = true, counts_up = header + 2 < cells.rows();
        for (std::size_t row = header + 1; row < cells.rows(); ++row) {
            if (cells.at(row, 0).starts_with('#')) continue;
            if (row == header + 1 && holds_only_units(cells, row)) continue;
            if (cells.width(row) != cells.width(header) || !has_figure(cells, row)) return false;
            std::string whole(cells.at(row, 0));
            for (std::size_t i = 1; i < cells.width(row); ++i) whole.append(" ").append(cells.at(row, i));
            const auto number = read_written_number(whole);
            may_be_one_number = may_be_one_number && (number.with_decimal_point || number.with_decimal_comma);
            counts_up =
                counts_up && (row == header + 1 || parse_number(cells.at(row, 0)) ==
                                                       parse_number(cells.at(row - 1, 0)).value_or(0) + 1);
        }
        // "1 200" under "Load MW" is one number; under "hour load" it is two.
        return !may_be_one_number || names_the_rows(cells.at(header, 0)) ||
               (counts_up && !measure_named(cells.at(header, 1)) && !cells.at(header, 1).starts_with('(')) ||
               (measure_in(cells.at(header, 0)) && measure_in(cells.at(header, 1)));
    } catch (const InputError&) {
        return false;
    }
}

char likely_separator(std::string_view text) {
    char best = no_separator;
    int best_fit = 0;
    // In a tie the comma loses, because it also stands in numbers and in prose.
    for (const char separator : {'\t', ';', '|', ','}) {
        if (text.substr(0, std::size_t{1} << 20U).find(separator) == std::string_view::npos) continue;
        const int rows = fit(text, separator);
        if (rows <= best_fit) continue;
        best = separator;
        best_fit = rows;
    }
    return best_fit <= 1 && is_separated_by_blanks(text) ? blanks : best;
}

/// Excel's first line `sep=;`, which may be quoted or padded to the table's width.
std::optional<char> declared_separator(std::string_view line) {
    if (line.starts_with('"')) line.remove_prefix(1);
    if (line.size() < 5 || lower_case(line.substr(0, 4)) != "sep=") return {};
    if (line[4] != '\t' && (line[4] <= ' ' || line[4] > '~')) return {};
    if (line.find_first_not_of("\",;\t ", 5) != std::string_view::npos) return {};
    return line[4];
}

/// NumPy writes the header as a comment. The place of its "# ", if only comments stand above the figures.
std::optional<std::size_t> commented_header(std::string_view text) {
    std::optional<std::size_t> last;
    std::size_t at = 0;
    for (; at < text.size() && text[at] == '#'; at = std::min(text.find('\n', at), text.size() - 1) + 1)
        last = at;
    const auto next = text.substr(at, text.find('\n', at) - at);
    const bool is_of_figures =
        !next.empty() && next.find_first_not_of("0123456789+-.,;:eE \t") == std::string_view::npos;
    return last && is_of_figures && text.substr(*last).starts_with("# ") ? last : std::nullopt;
}

/// R's write.table gives its quoted row names no header. The separator, if this is such a table.
std::optional<char> separator_after_row_names(std::string_view text) {
    const auto second = text.substr(std::min(text.find('\n'), text.size()));
    const std::size_t close = second.find_first_not_of("0123456789", 2);
    if (!text.starts_with('"') || !second.starts_with("\n\"") || close == 2 || close >= second.size() - 1 ||
        second[close] != '"')
        return {};
    const char separator = second[close + 1];
    if (std::string_view(" \t,;").find(separator) == std::string_view::npos) return {};
    try {
        const Cells cells = Splitter(text, separator, 1).split("", 2, std::size_t{1} << 20U);
        const bool is_one_wider = cells.rows() == 2 && cells.extent(1) == cells.width(0) + 1;
        // A header in quotes over "1",50,5 may as well have a decimal comma.
        return is_one_wider && (separator != ',' || !names_the_rows(cells.at(0, 0)))
                   ? std::optional(separator)
                   : std::nullopt;
    } catch (const InputError&) {
        return {};
    }
}

}  // namespace

Delimited split_delimited(std::string_view text, std::optional<char> separator, const std::string& file) {
    const std::string_view first_line = text.substr(0, text.find('\n'));
    const auto declared = declared_separator(first_line);
    if (declared) text.remove_prefix(std::min(text.size(), first_line.size() + 1));
    std::string mended;
    if (const auto mark = commented_header(text)) {
        text = mended = std::string(text).erase(*mark, 2);
    } else if (const auto own = separator_after_row_names(text); own && separator.value_or(*own) == *own) {
        text = mended = std::string("\"\"") + *own + std::string(text);
        separator = own;
    }
    if (!separator) separator = declared ? *declared : likely_separator(text);
    return {Splitter(text, *separator, declared ? 2 : 1).split(file, SIZE_MAX, SIZE_MAX), *separator};
}

}  // namespace meritsweep
