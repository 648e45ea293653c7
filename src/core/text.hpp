#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace meritsweep {

std::string_view trimmed(std::string_view text);
std::string lower_case(std::string_view text);
std::vector<std::string> split(std::string_view text, char separator);
std::string join(const std::vector<std::string>& parts, std::string_view separator);

/// "a, b or c".
std::string one_of(const std::vector<std::string>& choices);

/// "1 point", "1,600 points".
std::string counted(std::uint64_t count, std::string_view noun);
std::string with_commas(std::uint64_t count);

/// The candidate that `word` is most likely a misspelling of.
std::optional<std::string> nearest(std::string_view word, const std::vector<std::string>& candidates);

/// " Did you mean X?" for a near miss, otherwise " Expected a, b or c."
std::string suggestion(std::string_view word, const std::vector<std::string>& candidates);

/// A finite decimal number that fills the whole text.
std::optional<double> parse_number(std::string_view text);

/// true/false, yes/no or 1/0, in any letter case.
std::optional<bool> parse_flag(std::string_view text);

/// The shortest text that reads back as the same double. Whole numbers have no exponent below 1e16.
void append_number(std::string& out, double number);
/// The same into a buffer with room for `longest_number` characters. Gives the end.
char* write_number(char* first, double number);
inline constexpr std::size_t longest_number = 32;
std::string format_number(double number);

void append_json_string(std::string& out, std::string_view text);

/// 32 hexadecimal digits that identify the bytes (XXH3, 128 bits).
std::string content_hash(std::string_view bytes);

}  // namespace meritsweep
