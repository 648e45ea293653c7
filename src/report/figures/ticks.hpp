#pragma once

#include <set>
#include <string>
#include <vector>

#include "report/figures/drawing.hpp"

namespace meritsweep::figures {

/// The values that an axis has to show.
struct Extent {
    double low = std::numeric_limits<double>::infinity();
    double high = -std::numeric_limits<double>::infinity();
    bool whole = true;
    std::set<double> first_values;  ///< Enough of the distinct ones to tell whether they are few.

    void add(double value);
    void add(const Extent& other);
};

struct Tick {
    double at = 0;
    std::string label;
};

struct Ruler {
    double low = 0;
    double high = 1;
    bool log = false;
    std::vector<Tick> ticks;
};

/// How an axis ends: at round numbers beyond its values, a little beyond them, or exactly at them.
enum class Ends { round, padded, exact };

/// The least of 1, 2 or 5 times a power of ten that is at least `least`.
double round_step(double least);

/// The range and ticks of a numeric axis that is `length` pixels long.
Ruler make_ruler(const Scale& scale, const Extent& extent, Ends ends, double length, bool upright);

}  // namespace meritsweep::figures
