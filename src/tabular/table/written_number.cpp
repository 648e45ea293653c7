#include "tabular/table/written_number.hpp"

#include <charconv>
#include <initializer_list>
#include <string>

#include "core/text.hpp"
#include "tabular/table/cells.hpp"

namespace meritsweep {
namespace {

using Signs = std::initializer_list<std::string_view>;

bool take_prefix(std::string_view& text, Signs signs) {
    for (const auto sign : signs) {
        if (!text.starts_with(sign)) continue;
        text.remove_prefix(sign.size());
        return true;
    }
    return false;
}

bool take_suffix(std::string_view& text, Signs signs) {
    for (const auto sign : signs) {
        if (!text.ends_with(sign)) continue;
        text = without_padding(text.substr(0, text.size() - sign.size()));
        return true;
    }
    return false;
}

std::string_view take_digits(std::string_view& text) {
    const auto digits = text.substr(0, text.find_first_not_of("0123456789"));
    text.remove_prefix(digits.size());
    return digits;
}

/// The digits before the decimal mark. Groups have three digits; in India all but the last have two.
std::optional<std::string> take_whole_part(std::string_view& text, std::string_view group_mark) {
    std::string digits(take_digits(text));
    const bool may_group = !digits.empty() && digits.size() <= 3 && digits[0] != '0';
    std::size_t last_group = 3;
    while (may_group && take_prefix(text, {group_mark, " ", "'", "\u2019", "\u00A0", "\u202F", "\u2009"})) {
        const auto group = take_digits(text);
        last_group = group.size();
        if (last_group != 3 && (last_group != 2 || group_mark != ",")) return {};
        digits += group;
    }
    if (last_group != 3) return {};
    return digits;
}

/// Percentages move the exponent, so that 2% gives the very double that 0.02 does.
std::optional<double> magnitude(std::string_view text, std::string_view decimal_mark, bool percent) {
    auto plain = take_whole_part(text, decimal_mark == "." ? "," : ".");
    if (!plain) return {};
    if (take_prefix(text, {decimal_mark})) plain->append(".").append(take_digits(text));
    long exponent = 0;
    if (take_prefix(text, {"e", "E"})) {
        const bool negative = take_prefix(text, {"-"});
        if (!negative) take_prefix(text, {"+"});
        const auto digits = take_digits(text);
        if (digits.empty() || digits.size() > 4) return {};
        std::from_chars(digits.data(), digits.data() + digits.size(), exponent);
        if (negative) exponent = -exponent;
    }
    if (!text.empty()) return {};
    return parse_number(*plain + "e" + std::to_string(exponent - (percent ? 2 : 0)));
}

}  // namespace

WrittenNumber read_written_number(std::string_view text, bool in_percent) {
    const Signs currencies{"$", "€", "£"};
    const Signs minus_signs{"-", "\u2212", "\u2013"};
    WrittenNumber number;
    const bool in_brackets = text.size() > 2 && text.starts_with('(') && text.ends_with(')');
    if (in_brackets) text = text.substr(1, text.size() - 2);
    number.has_percent_sign = take_suffix(text, {"%"});
    bool negative = in_brackets || take_prefix(text, minus_signs);
    if (!negative) take_prefix(text, {"+"});
    if (!number.has_percent_sign && !take_suffix(text, currencies) && take_prefix(text, currencies)) {
        text = without_padding(text);
        negative = negative || take_prefix(text, minus_signs);
    }
    const auto reading = [&](std::string_view decimal_mark) {
        auto value = magnitude(text, decimal_mark, in_percent || number.has_percent_sign);
        if (value && negative) *value = -*value;
        return value;
    };
    number.with_decimal_point = reading(".");
    number.with_decimal_comma = reading(",");
    return number;
}

}  // namespace meritsweep
