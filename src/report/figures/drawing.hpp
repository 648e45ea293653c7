#pragma once

#include <cstddef>
#include <limits>
#include <optional>
#include <string>
#include <vector>

/// A figure with its numbers, ready for gnuplot. It knows nothing of tables.
namespace meritsweep::figures {

inline constexpr double missing = std::numeric_limits<double>::quiet_NaN();

/// In the order of `kind_names`.
enum class Kind { line, points, bar, step, step_after, area, heatmap, duration, histogram };

struct Point {
    double x = 0;
    double y = 0;  ///< Missing for a gap in a line.
    double low = missing;
    double high = missing;
    double base = 0;  ///< Where a bar or an area starts.
    double z = missing;
};

struct Curve {
    Kind kind = Kind::line;
    std::string label;    ///< Empty for no entry in the legend.
    std::string family;   ///< Curves of a family share colour and mark,
    std::string variant;  ///< and those of a variant their dashes.
    bool reference = false;
    bool fitted = false;  ///< A regression line through its family's points.
    double width = 1;     ///< Of a bar, along x.
    std::vector<Point> points;
};

struct Scale {
    std::string label;
    std::optional<double> low;
    std::optional<double> high;
    bool log = false;
    std::vector<std::string> categories;  ///< If there are any, they stand at 0, 1, 2, ...
};

/// A straight line across a panel: at an x, at a y, or with neither, the diagonal.
struct Mark {
    std::optional<double> x;
    std::optional<double> y;
    std::string label;
};

struct Panel {
    std::string title;
    Scale x;
    Scale y;
    Scale z;
    std::vector<Mark> marks;
    bool horizontal = false;
    bool same_scale = false;  ///< Shares its range of values with the like panels of the same label.
    std::vector<Curve> curves;
};

struct Drawing {
    std::string name;
    std::string title;
    std::string caption;
    std::string treatment;    ///< What was held, averaged or left out.
    bool footnote = true;     ///< Whether the picture itself shows the treatment.
    bool minor = false;       ///< The report folds it away.
    std::size_t columns = 0;  ///< 0 to choose.
    std::vector<Panel> panels;
    std::vector<std::string> problems;  ///< With the files that its layers name.
    std::vector<std::string> warnings;  ///< Of settings that matched nothing.
};

inline bool is_filled(Kind kind) {
    return kind == Kind::bar || kind == Kind::area || kind == Kind::histogram;
}

inline bool is_heat_map(const Panel& panel) {
    return !panel.curves.empty() && panel.curves.front().kind == Kind::heatmap;
}

}  // namespace meritsweep::figures
