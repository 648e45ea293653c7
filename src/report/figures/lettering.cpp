#include "report/figures/lettering.hpp"

#include <fmt/format.h>

namespace meritsweep::figures {
namespace {

bool is_control(char c) {
    return static_cast<unsigned char>(c) < 0x20 || c == 0x7f;
}

/// In ems, for a byte of UTF-8: a character counts at its first byte.
double width_of(char c) {
    const auto byte = static_cast<unsigned char>(c);
    if (byte >= 0x80) return byte < 0xc0 ? 0 : byte < 0xe3 ? 0.7 : 1;
    if (std::string_view(" ijlI.,:;'|!").find(c) != std::string_view::npos) return 0.32;
    if (std::string_view("frt()[]/-").find(c) != std::string_view::npos) return 0.4;
    if (std::string_view("mwMW%@=<>+&").find(c) != std::string_view::npos) return 0.92;
    return c >= 'A' && c <= 'Z' ? 0.7 : 0.62;
}

}  // namespace

double text_width(std::string_view text, double font) {
    double ems = 0;
    for (const char c : text) ems += width_of(c);
    return ems * font;
}

std::vector<std::string> wrapped(std::string_view text, double width, double font) {
    std::vector<std::string> lines;
    while (!text.empty()) {
        std::size_t end = 0;
        for (double used = 0; end < text.size() && text[end] != '\n'; ++end) {
            const double next = width_of(text[end]) * font;
            if (end > 0 && next > 0 && used + next > width) break;
            used += next;
        }
        const std::size_t space = text.find_last_of(" \n", end);
        const bool at_space = end < text.size() && space != std::string_view::npos;
        if (at_space) end = space;
        if (end > 0) lines.emplace_back(text.substr(0, end));
        text.remove_prefix(end + (at_space ? 1 : 0));
    }
    return lines;
}

std::string literal(std::string_view bytes) {
    // Single quotes would be simpler, but gnuplot misreads a string that starts with one of its own.
    std::string text = "\"";
    bool escaped = false;
    for (const char c : bytes) {
        // gnuplot 5 would read a digit after an escape as part of it.
        escaped = is_control(c) || std::string_view("\"`@\\").find(c) != std::string_view::npos ||
                  (escaped && c >= '0' && c <= '7');
        if (escaped) {
            text += fmt::format("\\{:03o}", static_cast<int>(c));
        } else {
            text += c;
        }
    }
    return text + "\"";
}

std::string printable(std::string_view text) {
    std::string line;
    for (const char c : text) {
        // gnuplot leaves "&#x" and "]]>" unescaped in SVG; an invisible word joiner breaks them up.
        if ((c == 'x' && line.ends_with("&#")) || (c == '>' && line.ends_with("]]"))) line += "\u2060";
        line += is_control(c) ? ' ' : c;
    }
    return line;
}

}  // namespace meritsweep::figures
