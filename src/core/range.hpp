#pragma once

#include <limits>
#include <string>

namespace meritsweep {

/// The numbers that a parameter, key or column accepts: `above(0).up_to(1)`.
struct Range {
    double low = -std::numeric_limits<double>::infinity();
    double high = std::numeric_limits<double>::infinity();
    bool low_included = true;
    bool high_included = true;

    constexpr Range up_to(double limit) const { return {low, limit, low_included, true}; }
    constexpr Range below(double limit) const { return {low, limit, low_included, false}; }
    constexpr bool contains(double x) const {
        return (low_included ? x >= low : x > low) && (high_included ? x <= high : x < high);
    }
};

constexpr Range at_least(double limit) {
    return {.low = limit};
}
constexpr Range above(double limit) {
    return {.low = limit, .low_included = false};
}
constexpr Range below(double limit) {
    return Range{}.below(limit);
}

/// Numbers are held as doubles, which beyond this no longer tell neighbouring whole numbers apart.
constexpr double largest_whole = 0x1p53;

/// Whether `x` is a whole number that is no further from 0 than `largest_whole`.
bool is_exactly_whole(double x);

/// "a number above 0 and up to 1", "a whole number from 1".
std::string describe(const Range& range, bool whole = false);

/// "pdfcr is 80, but it must be a number above 0 and up to 1. Did you mean 0.8?"
std::string out_of_range(const std::string& name, double found, const Range& range, bool whole = false);

}  // namespace meritsweep
