#include "tabular/table/workbook.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <pugixml.hpp>

#include "core/text.hpp"
#include "tabular/table/encoding.hpp"

namespace meritsweep {
namespace {

/// The most XML that is parsed at once: a row, a shared string, or a part that is not streamed.
constexpr std::size_t most_element_bytes = std::size_t{16} << 20U;
constexpr unsigned xml_options = pugi::parse_default | pugi::parse_fragment | pugi::parse_ws_pcdata_single;

/// Writers choose their own namespace prefixes.
std::string_view local_name(std::string_view name) {
    return name.substr(name.find(':') + 1);
}

pugi::xml_node child(pugi::xml_node parent, std::string_view name) {
    return parent.find_child([&](pugi::xml_node node) { return local_name(node.name()) == name; });
}

void append_bounded(std::string& xml, std::string_view block, const Archive& archive) {
    xml += block;
    if (xml.size() > most_element_bytes) {
        archive.refuse_as_damaged(
            fmt::format("one item is over the limit of {} MB", most_element_bytes >> 20U));
    }
}

pugi::xml_node load(pugi::xml_document& document, Archive& archive, const std::string& part) {
    std::string xml;
    archive.unpack(part, [&](std::string_view block) { append_bounded(xml, block, archive); });
    const auto result = document.load_buffer(xml.data(), xml.size());
    if (!result) archive.refuse_as_damaged(result.description());
    return document.document_element();
}

/// Where the tag opens whose local name starts at `at`, or npos if that is no tag of this kind.
std::size_t tag_start(std::string_view xml, std::size_t at, std::string_view opening) {
    if (at > 0 && xml[at - 1] == ':') {
        const std::size_t limit = at > 32 ? at - 32 : 0;
        while (at > limit && std::string_view("</> ").find(xml[at - 1]) == std::string_view::npos) --at;
    }
    return xml.substr(0, at).ends_with(opening) ? at - opening.size() : std::string_view::npos;
}

/// Parses a long list of `name` elements in pieces that end with one of them.
void for_each_element(Archive& archive, const std::string& part, const std::string& name,
                      const std::function<void(pugi::xml_node)>& take) {
    constexpr auto none = std::string::npos;
    const std::string closing = name + ">";
    std::string xml;
    bool started = false;
    pugi::xml_document piece;
    archive.unpack(part, [&](std::string_view block) {
        const std::size_t searched = xml.size() > 64 ? xml.size() - 64 : 0;
        append_bounded(xml, block, archive);
        std::size_t end = 0;
        for (auto at = xml.find(closing, searched); at != none; at = xml.find(closing, at + 1)) {
            if (tag_start(xml, at, "</") != none) end = at + closing.size();
        }
        if (end == 0) return;
        std::size_t begin = started ? 0 : none;
        for (auto at = xml.find(name); begin == none && at < end; at = xml.find(name, at + 1)) {
            begin = tag_start(xml, at, "<");
        }
        if (begin == none) archive.refuse_as_damaged("an element ends that never began");
        started = true;
        const auto result =
            piece.load_buffer_inplace(&xml[begin], end - begin, xml_options, pugi::encoding_utf8);
        if (!result) archive.refuse_as_damaged(result.description());
        for (const auto element : piece.children()) {
            if (local_name(element.name()) == name) take(element);
        }
        xml.erase(0, end);
    });
}

std::string checked_text(std::string text, const Archive& archive) {
    if (!is_utf8(text)) archive.refuse_as_damaged("it holds text that is not valid UTF-8");
    // Excel writes the carriage return of a line break as _x000D_.
    if (text.find("_x000D_") != std::string::npos) {
        std::string kept;
        for (std::size_t at = 0; at < text.size(); ++at) {
            if (text.compare(at, 7, "_x000D_") == 0) {
                at += 6;
            } else {
                kept += text[at];
            }
        }
        text = std::move(kept);
    }
    blank_control_characters(text);
    return text;
}

/// The text of a string, whose runs may differ in font.
std::string rich_text(pugi::xml_node string) {
    std::string text;
    for (const auto node : string.children()) {
        const auto name = local_name(node.name());
        if (name == "t" || name == "r") text += (name == "t" ? node : child(node, "t")).child_value();
    }
    return text;
}

/// "AB7" gives 27.
std::size_t column_of(std::string_view reference) {
    std::size_t number = 0;
    for (const char c : reference.substr(0, 4)) {
        if (c < 'A' || c > 'Z') break;
        number = 26 * number + static_cast<std::size_t>(c - 'A' + 1);
    }
    return std::max<std::size_t>(number, 1) - 1;
}

}  // namespace

Workbook::Workbook(std::string_view bytes, const std::string& file) : file_(file), archive_(bytes, file) {
    if (!archive_.has("xl/workbook.xml")) {
        throw InputError(
            {file}, "this is a zip archive but no .xlsx workbook. Unpack it, or save it as .xlsx or CSV.");
    }
    pugi::xml_document document;
    std::map<std::string, std::string> sheet_parts;
    for (const auto link : load(document, archive_, "xl/_rels/workbook.xml.rels").children()) {
        const std::string target = link.attribute("Target").value();
        const std::string part = target.starts_with('/') ? target.substr(1) : "xl/" + target;
        const std::string_view type = link.attribute("Type").value();
        if (type.ends_with("/worksheet")) sheet_parts[link.attribute("Id").value()] = part;
        if (type.ends_with("/styles") && archive_.has(part)) read_formats(part);
        if (type.ends_with("/sharedStrings") && archive_.has(part)) read_shared_strings(part);
    }
    const auto book = load(document, archive_, "xl/workbook.xml");
    counts_from_1904_ = child(book, "workbookPr").attribute("date1904").as_bool();
    for (const auto sheet : child(book, "sheets").children()) {
        const auto id =
            sheet.find_attribute([](pugi::xml_attribute a) { return local_name(a.name()) == "id"; });
        const auto part = sheet_parts.find(id.value());
        if (part == sheet_parts.end()) continue;  // A chart.
        sheets_.push_back({checked_text(sheet.attribute("name").value(), archive_), part->second,
                           std::string_view(sheet.attribute("state").as_string("visible")) != "visible"});
    }
    if (sheets_.empty()) archive_.refuse_as_damaged("it has no sheet");
}

void Workbook::read_formats(const std::string& part) {
    pugi::xml_document document;
    const auto styles = load(document, archive_, part);
    std::map<unsigned, CellFormat> custom;
    for (const auto format : child(styles, "numFmts").children()) {
        const unsigned id = format.attribute("numFmtId").as_uint();
        custom[id] = cell_format(id, format.attribute("formatCode").value());
    }
    for (const auto style : child(styles, "cellXfs").children()) {
        const unsigned id = style.attribute("numFmtId").as_uint();
        formats_.push_back(custom.contains(id) ? custom.at(id) : cell_format(id, ""));
    }
}

void Workbook::read_shared_strings(const std::string& part) {
    for_each_element(archive_, part, "si", [&](pugi::xml_node string) {
        shared_text_ += checked_text(rich_text(string), archive_);
        shared_ends_.push_back(static_cast<std::uint32_t>(shared_text_.size()));
    });
}

Cells Workbook::read(const Sheet& sheet) {
    Cells cells(sheets_.size() == 1 ? file_ : fmt::format("{}[{}]", file_, sheet.name));
    const auto add = [&](pugi::xml_node cell) {
        const std::string_view type = cell.attribute("t").as_string("n");
        const std::string_view value = child(cell, "v").child_value();
        if (type == "inlineStr") {
            cells.add(checked_text(rich_text(child(cell, "is")), archive_));
        } else if (value.empty()) {
            cells.add(type != "str" && child(cell, "f") ? "a formula that was saved without its result" : "");
        } else if (type == "s") {
            std::size_t index = SIZE_MAX;
            std::from_chars(value.data(), value.data() + value.size(), index);
            if (index >= shared_ends_.size() - 1) archive_.refuse_as_damaged("a cell's text is missing");
            const std::size_t begin = shared_ends_[index];
            cells.add(std::string_view(shared_text_).substr(begin, shared_ends_[index + 1] - begin));
        } else if (type == "b") {
            cells.add(value == "0" ? "false" : "true");
        } else if (const auto number = type == "n" ? parse_number(value) : std::nullopt) {
            const std::size_t style = cell.attribute("s").as_uint();
            const CellFormat format = style < formats_.size() ? formats_[style] : CellFormat::number;
            cells.add(cell_text(*number, format, counts_from_1904_), true);
        } else {
            cells.add(checked_text(std::string(value), archive_));
        }
    };
    int line = 0;
    for_each_element(archive_, sheet.part, "row", [&](pugi::xml_node row) {
        const int stated = std::clamp(row.attribute("r").as_int(), line + 1, std::max(line + 1, 1 << 30));
        if (stated > line + 1) cells.end_row();  // Sheets leave their empty rows out.
        cells.begin_row(line = stated);
        for (const auto cell : row.children()) {
            if (local_name(cell.name()) != "c" || !cell.first_child()) continue;
            const std::size_t column = column_of(cell.attribute("r").value());
            while (cells.open_row_width() < column) cells.add("");
            add(cell);
            // Shared strings and far columns let a few bytes of XML stand for very much.
            if (cells.bytes() + 4 * cells.size() > 4 * archive_.unpacked_bytes() + (std::size_t{32} << 20U)) {
                cells.refuse("four times the size of its workbook, unpacked");
            }
        }
        cells.end_row();
    });
    return cells;
}

}  // namespace meritsweep
