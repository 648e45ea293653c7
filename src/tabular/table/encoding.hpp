#pragma once

#include <string>
#include <string_view>

namespace meritsweep {

struct DecodedText {
    std::string utf8;     ///< Valid, without a byte-order mark, and with "\n" for every kind of line end.
    std::string guessed;  ///< The code page, if neither the file nor the user named it.
};

/// `encoding` is the user's choice, or empty; a byte-order mark overrides it. `file` is for messages.
DecodedText decode_text(std::string_view bytes, const std::string& encoding, const std::string& file);

bool is_known_encoding(const std::string& name);
bool is_utf8(std::string_view text);

/// Turns control characters other than tab and line feed into spaces: no output format can hold them.
void blank_control_characters(std::string& text);

/// The text in quotes for a message, cut short if it is long.
std::string in_quotes(std::string_view text);

}  // namespace meritsweep
