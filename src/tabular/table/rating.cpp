#include "tabular/table/rating.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>

#include "core/text.hpp"
#include "tabular/table/header.hpp"

namespace meritsweep {
namespace {

constexpr std::string_view decimal_digits = "0123456789";

bool ends_with_digit(std::string_view text) {
    return !text.empty() && decimal_digits.find(text.back()) != std::string_view::npos;
}

std::string_view without_last(std::string_view text, std::string_view characters) {
    return text.substr(0, text.find_last_not_of(characters) + 1);
}

bool ends_with_word(std::string_view text, std::initializer_list<std::string_view> words) {
    const auto own = header_words(text);
    return !own.empty() && std::ranges::count(words, own.back()) > 0;
}

/// Whether a number after `lead` is a limit, the end of a range, or the size in "3 x 50".
bool leads_to_a_size(std::string_view lead) {
    const auto text = without_last(lead, " _");
    const auto is_last = [&](std::string_view sign) { return text.ends_with(sign); };
    const auto joins_numbers = [&](std::string_view sign) {
        return is_last(sign) &&
               ends_with_digit(without_last(text.substr(0, text.size() - sign.size()), " _"));
    };
    return std::ranges::any_of(std::array{"<", ">", "<=", ">=", "≤", "≥", "~", "×"}, is_last) ||
           std::ranges::any_of(std::array{"-", "–", "x"}, joins_numbers) ||
           ends_with_word(lead, {"under", "over", "below", "above", "to", "upto", "than", "from", "and", "of",
                                 "lt", "gt", "rated", "unter", "über", "bis", "ab"});
}

/// How many other headers differ only by a number that is one or two away.
std::ptrdiff_t neighbours_in_series(std::string_view lead, double number, std::string_view rest,
                                    const std::vector<std::string>& headers) {
    return std::ranges::count_if(headers, [&](std::string_view other) {
        if (other.size() <= lead.size() + rest.size() || !other.starts_with(lead) || !other.ends_with(rest))
            return false;
        const auto own = parse_number(other.substr(lead.size(), other.size() - lead.size() - rest.size()));
        return own && *own != number && std::abs(*own - number) <= 2;
    });
}

}  // namespace

UnitRole role_of_unit(std::string_view header, std::size_t begin, const std::vector<std::string>& headers) {
    std::string_view before = header.substr(0, begin);
    for (const std::string_view space : {"\u00A0", "\u202F"}) {
        if (before.ends_with(space)) before.remove_suffix(space.size());
    }
    before = without_last(before, " _-+");
    const auto lead = without_last(before, decimal_digits);
    const auto number = parse_number(before.substr(lead.size()));
    const bool is_in_a_word =
        !lead.empty() && std::isalpha(lead.back() & 0x7F) != 0 && (lead.back() & 0x80) == 0;  // "Z1 kW".
    if (!number) return UnitRole::unit;
    const auto gap = header.substr(before.size(), begin - before.size());
    if (gap.starts_with(" -")) return UnitRole::unit;  // "Feeder 20 - kW".
    const bool is_year = *number >= 1950 && *number <= 2100;
    const bool names_a_quantity = has_any_word(lead, {"load", "demand", "consumption", "generation"});
    if (is_year && names_a_quantity) return UnitRole::unit;
    if (gap.starts_with('+') || (leads_to_a_size(lead) && !(is_in_a_word && lead.back() != 'x')))
        return UnitRole::rating;
    const bool has_decimals =
        (lead.ends_with('.') || lead.ends_with(',')) && ends_with_digit(lead.substr(0, lead.size() - 1));
    if (has_decimals) return UnitRole::likely_rating;
    if (is_in_a_word || ends_with_word(lead, {"zone", "region", "area", "bus", "node", "feeder", "meter",
                                              "site", "scenario", "year", "no", "nr", "he", "hour", "phase"}))
        return UnitRole::unit;
    const auto neighbours = neighbours_in_series(lead, *number, header.substr(before.size()), headers);
    if (neighbours > 1) return UnitRole::unit;
    // Names in snake case end with their unit, as ours do.
    return gap == "_" || neighbours == 1 ? UnitRole::likely_unit : UnitRole::likely_rating;
}

}  // namespace meritsweep
