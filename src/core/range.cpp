#include "core/range.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/text.hpp"

namespace meritsweep {

bool is_exactly_whole(double x) {
    return x == std::trunc(x) && std::abs(x) <= largest_whole;
}

std::string describe(const Range& range, bool whole) {
    std::string text = whole ? "a whole number" : "a number";
    const bool has_low = std::isfinite(range.low);
    if (has_low)
        text += fmt::format(" {} {}", range.low_included ? "from" : "above", format_number(range.low));
    if (std::isfinite(range.high)) {
        text += fmt::format("{} {} {}", has_low ? " and" : "", range.high_included ? "up to" : "below",
                            format_number(range.high));
    }
    return text;
}

std::string out_of_range(const std::string& name, double found, const Range& range, bool whole) {
    if (whole && range.contains(found) && std::abs(found) > largest_whole) {
        const Range held = found > 0 ? range.up_to(largest_whole)
                                     : Range{-largest_whole, range.high, true, range.high_included};
        return fmt::format("{} is about {:.3g}, but it must be {}.", name, found, describe(held, whole));
    }
    std::string text =
        fmt::format("{} is {}, but it must be {}.", name, format_number(found), describe(range, whole));
    if (range.high == 1 && found >= 2 && range.contains(found / 100)) {
        text += fmt::format(" Did you mean {:.12g}?", found / 100);
    } else if (range.high == 0 && found > 0 && range.contains(-found)) {
        text += fmt::format(" Did you mean {}?", format_number(-found));
    }
    return text;
}

}  // namespace meritsweep
