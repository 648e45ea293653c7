#pragma once

#include <string>
#include <string_view>
#include <vector>

/// Text on its way into a gnuplot script. Sizes are in pixels of the SVG.
namespace meritsweep::figures {

inline constexpr double small_font = 12;
inline constexpr double label_font = 13;
inline constexpr double title_font = 15;
inline constexpr double line_spacing = 1.3;

/// An estimate, on the wide side, since the reader's machine chooses the font.
double text_width(std::string_view text, double font);

/// Lines of at most `width`, broken at spaces where possible. None for no text.
std::vector<std::string> wrapped(std::string_view text, double width, double font);

/// A string literal that gnuplot reads as exactly these bytes, and never as a command.
std::string literal(std::string_view bytes);

/// One line of text, with control characters as spaces and nothing that gnuplot would pass into SVG as
/// markup.
std::string printable(std::string_view text);

}  // namespace meritsweep::figures
