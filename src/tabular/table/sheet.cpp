#include "tabular/table/sheet.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "core/range.hpp"
#include "core/text.hpp"
#include "tabular/table/cells.hpp"
#include "tabular/table/encoding.hpp"
#include "tabular/table/merged_cells.hpp"
#include "tabular/table/xml_part.hpp"

namespace meritsweep {
namespace {

constexpr std::string_view row_path = "/sheetData/row";
constexpr std::string_view cell_path = "/sheetData/row/c";
constexpr std::size_t last_sheet_row = 1U << 30U;

/// Nothing unless `text` is a whole number below `end`.
std::optional<std::size_t> index_below(std::size_t end, std::string_view text) {
    const double number = parse_number(trimmed(text)).value_or(-1);
    if (number < 0 || number >= static_cast<double>(end) || !is_exactly_whole(number)) return {};
    return static_cast<std::size_t>(number);
}

/// The column of "AB7", from 1, and the rest of the address.
std::pair<std::size_t, std::string_view> split_address(std::string_view address) {
    std::size_t letters = 0, column = 0;
    for (; letters < std::min<std::size_t>(address.size(), 4); ++letters) {
        const int letter = (address[letters] | 0x20) - 'a';
        if (letter < 0 || letter >= 26) break;
        column = 26 * column + static_cast<std::size_t>(letter) + 1;
    }
    return {column, address.substr(letters)};
}

class SheetReader {
public:
    SheetReader(const SheetContext& context, const std::string& name) : context_(context), name_(name) {}

    void open(std::string_view path, const XmlAttributes& attributes) {
        if (path == cell_path) {
            open_cell(attributes);
        } else if (path == row_path) {
            const auto stated = attributes.find("r");
            row_ = stated ? row_number(*stated) : row_ + 1;
            row_is_settled_ = stated.has_value();
            next_column_ = 0;
        } else if (path == "/mergeCells/mergeCell") {
            add_merge(attributes.text("ref"));
        }
    }

    void close(std::string_view path, std::string_view text) {
        if (!path.starts_with(cell_path)) return;
        const std::string_view child = path.substr(cell_path.size());
        if (child.empty()) {
            close_cell();
        } else if (child == "/v") {
            value_ = text;
            has_value_ = true;
        } else if (child == "/f") {
            has_formula_ = true;
        } else if (is_piece_of_string(child, "/is")) {
            inline_text_ += unescaped_text(text);
            has_inline_text_ = true;
        }
    }

    SheetContent finish() && {
        // XlsxWriter and its like cannot calculate, and store 0 for every formula that they are given no
        // result of.
        if (context_.asks_for_calculation) {
            for (const std::size_t cell : zero_formulas_)
                content_.cells[cell].kind = Kind::formula_without_result;
        }
        auto& cells = content_.cells;
        if (!std::ranges::is_sorted(cells, {}, &SheetCell::place))
            std::ranges::sort(cells, {}, &SheetCell::place);
        if (const auto twice = std::ranges::adjacent_find(cells, {}, &SheetCell::place);
            twice != cells.end()) {
            row_ = twice->row;
            refuse(fmt::format("this row has two cells in column {}", twice->column + 1));
        }
        repeat_merged_cells(content_, merges_);
        return std::move(content_);
    }

private:
    using Kind = SheetCell::Kind;

    int row_number(std::string_view text) const {
        const std::size_t row = index_below(last_sheet_row, text).value_or(0);
        if (row == 0) refuse(fmt::format("a row has the number {}", in_quotes(text)));
        return static_cast<int>(row);
    }

    /// "A2:A5".
    void add_merge(std::string_view range) {
        const std::size_t colon = range.find(':');
        if (colon == std::string_view::npos) return;
        const auto [column, first] = split_address(range.substr(0, colon));
        const auto first_row = index_below(last_sheet_row, first);
        const auto last_row = index_below(last_sheet_row, split_address(range.substr(colon + 1)).second);
        if (column > 0 && first_row && last_row && *first_row < *last_row)
            merges_.push_back({column - 1, static_cast<int>(*first_row), static_cast<int>(*last_row)});
    }

    /// "AB7". Without it a cell follows the one before, even if that holds nothing but a format.
    void follow_reference(std::string_view reference) {
        const auto [column, digits] = split_address(reference);
        const int row = digits.empty() ? row_ : row_number(digits);
        if (column == 0 || (row_is_settled_ && row != row_))
            refuse(fmt::format("a cell of this row has the address {}", in_quotes(reference)));
        row_ = row;
        next_column_ = column - 1;
    }

    void open_cell(const XmlAttributes& attributes) {
        if (const auto reference = trimmed(attributes.text("r")); !reference.empty())
            follow_reference(reference);
        row_is_settled_ = true;
        if (next_column_ >= most_table_columns)
            refuse(fmt::format("this row has over {}", counted(most_table_columns, "column")));
        const auto stated_style = attributes.find("s");
        const std::size_t style =
            stated_style ? index_below(context_.formats.size(), *stated_style).value_or(SIZE_MAX) : 0;
        cell_ = {.row = row_,
                 .column = static_cast<std::uint16_t>(next_column_++),
                 .format = style < context_.formats.size() ? context_.formats[style] : CellFormat::number};
        type_ = trimmed(attributes.find("t").value_or("n"));
        value_.clear();
        inline_text_.clear();
        has_value_ = has_formula_ = has_inline_text_ = false;
    }

    void close_cell() {
        const std::string_view value = trimmed(value_);
        const bool is_text = type_ == "str" || type_ == "inlineStr";
        if (has_formula_ && value == "0") zero_formulas_.push_back(content_.cells.size());
        if (has_inline_text_ && (type_ == "inlineStr" || !has_value_)) {
            add_text(inline_text_);
        } else if (is_text && has_value_) {
            add_text(unescaped_text(value));
        } else if (!value.empty()) {
            add_value(value);
        } else if (has_formula_) {
            add(Kind::formula_without_result, 0);
        } else if (has_value_) {
            add_text("");
        }
    }

    void add_value(std::string_view value) {
        if (type_ == "s") {
            const auto index = index_below(context_.shared_texts.size(), value);
            if (!index) refuse("a cell's text is missing");
            add(Kind::shared_text, static_cast<double>(*index));
        } else if (const auto flag = type_ == "b" ? parse_flag(value) : std::nullopt) {
            add_text(*flag ? "true" : "false");
        } else if (const auto days = type_ == "d" ? days_of_iso_time(value) : std::nullopt) {
            const bool is_elapsed = cell_.format == CellFormat::elapsed || *days > 1;
            cell_.format = is_elapsed ? CellFormat::elapsed : CellFormat::time;
            add(Kind::number, *days);
        } else if (const auto number = type_ == "n" || type_.empty() ? parse_number(value) : std::nullopt) {
            add(Kind::number, *number);
        } else {
            add_text(unescaped_text(value));
        }
    }

    void add(Kind kind, double value) {
        cell_.kind = kind;
        cell_.value = value;
        content_.cells.push_back(cell_);
    }

    void add_text(std::string_view text) {
        add(Kind::own_text, static_cast<double>(content_.own_texts.size()));
        content_.own_texts.add(text);
    }

    [[noreturn]] void refuse(const std::string& cause) const {
        throw InputError({name_, row_},
                         fmt::format("this workbook is damaged: {}. Save it again, or as CSV.", cause));
    }

    const SheetContext& context_;
    const std::string& name_;
    SheetContent content_;
    std::vector<std::size_t> zero_formulas_;
    std::vector<MergedRows> merges_;
    int row_ = 0;
    bool row_is_settled_ = false;
    std::size_t next_column_ = 0;

    // The open cell.
    SheetCell cell_;
    std::string type_;
    std::string value_;
    std::string inline_text_;
    bool has_value_ = false;
    bool has_formula_ = false;
    bool has_inline_text_ = false;
};

}  // namespace

SheetContent read_sheet(Archive& archive, const std::string& part, const SheetContext& context,
                        const std::string& name) {
    SheetReader reader(context, name);
    read_xml_part(
        archive, part,
        {[&](std::string_view path, const XmlAttributes& attributes) { reader.open(path, attributes); },
         [&](std::string_view path, std::string_view text) { reader.close(path, text); }});
    return std::move(reader).finish();
}

}  // namespace meritsweep
