#include "tabular/table/workbook.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <optional>

#include "core/text.hpp"
#include "tabular/table/encoding.hpp"
#include "tabular/table/sheet_times.hpp"
#include "tabular/table/xml_part.hpp"

namespace meritsweep {
namespace {

/// Styles and number formats together. Excel itself stops near 65,000.
constexpr std::size_t most_styles = 1'000'000;

std::optional<unsigned> unsigned_attribute(const XmlAttributes& attributes, std::string_view name) {
    const double number = parse_number(trimmed(attributes.text(name))).value_or(-1);
    return number >= 0 && number < 0x1p32 ? std::optional(static_cast<unsigned>(number)) : std::nullopt;
}

bool flag_attribute(const XmlAttributes& attributes, std::string_view name) {
    const std::string word = lower_case(trimmed(attributes.text(name)));
    return word == "on" || parse_flag(word).value_or(false);
}

const Relationship* link_of_kind(const std::vector<Relationship>& links, std::string_view kind) {
    const auto found = std::ranges::find(links, kind, &Relationship::kind);
    return found == links.end() ? nullptr : &*found;
}

/// Scripts that write a workbook by hand often leave out the link to it, and keep to Excel's name.
std::string main_part(Archive& archive) {
    const auto links = read_relationships(archive, "");
    const Relationship* link = link_of_kind(links, "officedocument");
    return link != nullptr ? link->part : "xl/workbook.xml";
}

[[noreturn]] void refuse_other_archive(const std::string& file) {
    throw InputError({file},
                     "this is a zip archive but no .xlsx workbook. Unpack it, or save it as .xlsx or CSV.");
}

}  // namespace

Workbook::Workbook(std::string_view bytes, const std::string& file) : file_(file), archive_(bytes, file) {
    const std::string book = main_part(archive_);
    if (!archive_.has(book) || lower_case(book).ends_with(".bin")) refuse_other_archive(file);
    const auto links = read_relationships(archive_, book);
    read_book(book, links);
    if (const auto* link = link_of_kind(links, "styles"); link != nullptr && archive_.has(link->part))
        read_formats(link->part);
    if (const auto* link = link_of_kind(links, "sharedstrings"); link != nullptr && archive_.has(link->part))
        read_shared_strings(link->part);
}

void Workbook::read_book(const std::string& part, const std::vector<Relationship>& links) {
    std::map<std::string_view, const Relationship*> by_id;
    for (const auto& link : links) by_id.emplace(link.id, &link);
    bool lists_sheets = false;
    const auto open = [&](std::string_view path, const XmlAttributes& attributes) {
        if (path == "/workbookPr") context_.counts_from_1904 = flag_attribute(attributes, "date1904");
        if (path == "/calcPr") context_.asks_for_calculation = flag_attribute(attributes, "fullCalcOnLoad");
        lists_sheets = lists_sheets || path == "/sheets";
        const std::string_view id = path == "/sheets/sheet" ? trimmed(attributes.prefixed("id")) : "";
        if (id.empty()) return;  // Excel lists old modules of macros as sheets with no part.
        const std::string name = unescaped_text(attributes.text("name"));
        auto link = by_id.extract(id);
        if (!link) archive_.refuse_as_damaged(fmt::format("its sheet {} is missing", in_quotes(name)));
        if (link.mapped()->kind != "worksheet") return;  // A chart, a dialog or macros.
        sheets_.push_back(
            {name, link.mapped()->part, trimmed(attributes.find("state").value_or("visible")) != "visible"});
    };
    read_xml_part(archive_, part, {.opened = open});
    if (!lists_sheets) refuse_other_archive(file_);
    if (sheets_.empty()) throw InputError({file_}, "this workbook has no sheet with cells.");
}

void Workbook::read_formats(const std::string& part) {
    struct Style {
        std::optional<unsigned> format;
        std::size_t parent;
    };
    std::map<unsigned, CellFormat> custom;
    std::vector<Style> named, of_cells;
    const auto open = [&](std::string_view path, const XmlAttributes& attributes) {
        const auto id = unsigned_attribute(attributes, "numFmtId");
        if (path == "/numFmts/numFmt" && id)
            custom[*id] = cell_format(*id, unescaped_text(attributes.text("formatCode")));
        if (path == "/cellStyleXfs/xf") named.push_back({id, 0});
        if (path == "/cellXfs/xf")
            of_cells.push_back({id, unsigned_attribute(attributes, "xfId").value_or(0)});
        if (custom.size() + named.size() + of_cells.size() > most_styles)
            archive_.refuse_as_damaged(fmt::format("it has over {}", counted(most_styles, "style")));
    };
    read_xml_part(archive_, part, {.opened = open});
    for (const auto& [own, parent] : of_cells) {
        const unsigned id = own.value_or(parent < named.size() ? named[parent].format.value_or(0) : 0);
        context_.formats.push_back(custom.contains(id) ? custom.at(id) : cell_format(id, ""));
    }
}

void Workbook::read_shared_strings(const std::string& part) {
    std::string string;
    const auto close = [&](std::string_view path, std::string_view text) {
        if (is_piece_of_string(path, "/si")) string += unescaped_text(text);
        if (path != "/si") return;
        context_.shared_texts.add(string);
        string.clear();
    };
    read_xml_part(archive_, part, {.closed = close});
}

Cells Workbook::read(const Sheet& sheet) {
    using Kind = SheetCell::Kind;
    Cells cells(sheets_.size() == 1 ? file_ : fmt::format("{}[{}]", file_, sheet.name));
    SheetContent content = read_sheet(archive_, sheet.part, context_, cells.name());
    settle_time_columns(content, context_);
    int line = 0;
    for (; !content.cells.empty(); content.cells.pop_front()) {
        const SheetCell& cell = content.cells.front();
        if (cell.row != line) {
            if (line > 0) cells.end_row();
            if (cell.row > line + 1) cells.end_row();  // Stands for the empty rows between the two.
            cells.begin_row(line = cell.row);
        }
        while (cells.open_row_width() < cell.column) cells.add("");
        if (cell.kind == Kind::number) {
            cells.add(cell_text(cell.value, cell.format, context_.counts_from_1904), true);
        } else if (cell.kind == Kind::formula_without_result) {
            cells.add("a formula that was saved without its result");
        } else {
            const TextPool& pool = cell.kind == Kind::shared_text ? context_.shared_texts : content.own_texts;
            cells.add(pool[static_cast<std::size_t>(cell.value)]);
        }
        // Shared strings and far columns let a few bytes of XML stand for very much.
        if (cells.bytes() + 4 * cells.size() > 4 * archive_.unpacked_bytes() + (std::size_t{32} << 20U))
            cells.refuse("four times the size of its workbook, unpacked");
    }
    cells.end_row();
    return cells;
}

}  // namespace meritsweep
