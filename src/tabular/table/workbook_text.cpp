#include "tabular/table/workbook_text.hpp"

#include <charconv>
#include <optional>

#include "tabular/table/encoding.hpp"

namespace meritsweep {
namespace {

constexpr std::size_t escape_size = 7;

/// The UTF-16 unit of an escape at the start of `text`.
std::optional<unsigned> leading_escape(std::string_view text) {
    if (text.size() < escape_size || !text.starts_with("_x") || text[6] != '_') return {};
    unsigned unit = 0;
    if (std::from_chars(text.data() + 2, text.data() + 6, unit, 16).ptr != text.data() + 6) return {};
    return unit;
}

void append_code_point(std::string& text, unsigned code) {
    const unsigned more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    text += static_cast<char>(more == 0 ? code : 0xff80U >> more | code >> 6 * more);
    for (unsigned left = more; left-- > 0;) text += static_cast<char>(0x80U | (code >> 6 * left & 0x3fU));
}

}  // namespace

std::string unescaped_text(std::string_view text) {
    std::string plain;
    while (!text.empty()) {
        auto code = leading_escape(text);
        if (!code) {
            if (text[0] != '\r') plain += text[0];
            text.remove_prefix(1);
            continue;
        }
        text.remove_prefix(escape_size);
        if (const unsigned low = leading_escape(text).value_or(0);
            *code >> 10U == 0x36 && low >> 10U == 0x37) {
            code = 0x10000 + ((*code & 0x3ffU) << 10U | (low & 0x3ffU));
            text.remove_prefix(escape_size);
        }
        const bool is_half_a_pair = *code >> 11U == 0x1b;
        if (*code != '\r') append_code_point(plain, is_half_a_pair ? 0xfffd : *code);
    }
    blank_control_characters(plain);
    return plain;
}

bool is_piece_of_string(std::string_view path, std::string_view string_path) {
    if (!path.starts_with(string_path)) return false;
    path.remove_prefix(string_path.size());
    return path == "/t" || path == "/r/t";
}

}  // namespace meritsweep
