#include "core/names.hpp"

#include <algorithm>

namespace meritsweep {
namespace {

/// Of the letters that UTF-8 writes in two bytes.
unsigned small_letter(unsigned letter) {
    const auto within = [letter](unsigned first, unsigned last) { return letter >= first && letter <= last; };
    if ((within(0xc0, 0xde) && letter != 0xd7) || within(0x391, 0x3ab) || within(0x410, 0x42f))
        return letter + 0x20;
    if (letter == 0x386) return 0x3ac;  // Greek capitals with an accent.
    if (within(0x388, 0x38a)) return letter + 0x25;
    if (letter == 0x38c) return 0x3cc;
    if (within(0x38e, 0x38f)) return letter + 0x3f;
    if (within(0x400, 0x40f)) return letter + 0x50;
    if (within(0x100, 0x12f) || within(0x132, 0x137) || within(0x14a, 0x177) || within(0x218, 0x21b))
        return letter | 1U;
    if (within(0x139, 0x148) || within(0x179, 0x17e)) return letter + letter % 2;
    return letter == 0x3c2 ? 0x3c3 : letter;  // The sigma at the end of a word.
}

}  // namespace

std::string folded(std::string_view name) {
    std::string text(name);
    for (std::size_t i = 0; i < text.size(); ++i) {
        const unsigned byte = static_cast<unsigned char>(text[i]);
        if (byte == '\n') text[i] = ' ';  // A header's line break is read as a space.
        if (byte >= 'A' && byte <= 'Z') text[i] = static_cast<char>(byte - 'A' + 'a');
        if ((byte & 0xe0U) != 0xc0U || i + 1 == text.size()) continue;
        if ((static_cast<unsigned char>(text[i + 1]) & 0xc0U) != 0x80U) continue;  // Not UTF-8.
        const unsigned letter =
            small_letter((byte & 0x1fU) << 6U | (static_cast<unsigned char>(text[i + 1]) & 0x3fU));
        text[i] = static_cast<char>(0xc0U | letter >> 6U);
        text[++i] = static_cast<char>(0x80U | (letter & 0x3fU));
    }
    return text;
}

bool same_name(std::string_view first, std::string_view second) {
    return first.size() == second.size() && (first == second || folded(first) == folded(second));
}

std::optional<std::size_t> find_name(const std::vector<std::string>& names, std::string_view name) {
    auto found = std::ranges::find(names, name);
    if (found == names.end())
        found = std::ranges::find_if(names, [&](const std::string& other) { return same_name(other, name); });
    if (found == names.end()) return std::nullopt;
    return found - names.begin();
}

std::size_t add_name(std::vector<std::string>& names, const std::string& name) {
    if (const auto known = find_name(names, name)) return *known;
    names.push_back(name);
    return names.size() - 1;
}

}  // namespace meritsweep
