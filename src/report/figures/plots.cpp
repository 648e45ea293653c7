#include "report/figures/plots.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "core/text.hpp"
#include "report/figures/lettering.hpp"

namespace meritsweep::figures {
namespace {

constexpr std::size_t most_error_bars = 16;
constexpr std::size_t most_drawn_cells = 2500;

void append_row(std::string& rows, std::initializer_list<double> numbers) {
    for (const double number : numbers) {
        std::isfinite(number) ? append_number(rows, number) : void(rows += "NaN");
        rows += ' ';
    }
    rows.back() = '\n';
}

bool has_interval(const Curve& curve) {
    return std::ranges::any_of(curve.points, [](const Point& point) { return point.low < point.high; });
}

/// The corners of a staircase. The first step of a supply curve starts at the axis.
std::vector<Point> staircase(const Curve& curve, const Ruler& across) {
    std::vector<Point> corners;
    for (std::size_t i = 0; i < curve.points.size(); ++i) {
        Point start = curve.points[i];
        Point end = start;
        if (curve.kind == Kind::step) start.x = i > 0 ? curve.points[i - 1].x : std::min(across.low, end.x);
        if (curve.kind == Kind::step_after && i + 1 < curve.points.size()) end.x = curve.points[i + 1].x;
        corners.insert(corners.end(), {start, end});
    }
    return corners;
}

std::string curve_block(const Panel& panel, const PlacedPanel& placed, const Curve& curve, DataFile& data) {
    const Ruler& values = panel.horizontal ? placed.across : placed.up;
    const auto shown = [&](double value) { return values.log && value <= 0 ? values.low : value; };
    const bool stepped = curve.kind == Kind::step || curve.kind == Kind::step_after;
    const bool wide = has_interval(curve) || is_filled(curve.kind);
    std::string rows;
    for (const auto& point : stepped ? staircase(curve, placed.across) : curve.points) {
        if (std::isnan(point.y)) {
            // One blank line is a gap in the curve; two would end the block.
            if (!rows.empty() && !rows.ends_with("\n\n")) rows += '\n';
        } else if (wide) {
            const bool known = !std::isnan(point.low + point.high);
            append_row(rows, {point.x, point.y, shown(known ? point.low : point.y),
                              shown(known ? point.high : point.y), shown(point.base)});
        } else {
            append_row(rows, {point.x, point.y});
        }
    }
    if (rows.empty()) return "";
    return data.add(fmt::format("{} | {} | {}", panel.title, curve.label, wide ? "x y low high base" : "x y"),
                    rows);
}

void add_bars(const std::string& block, const Curve& curve, bool horizontal, const Styles& styles,
              std::vector<std::string>& parts) {
    const std::string sides = fmt::format("($1-{0}):($1+{0})", format_number(curve.width / 2));
    const std::string boxes = horizontal ? fmt::format("{} using 2:1:5:2:{} with boxxyerror", block, sides)
                                         : fmt::format("{} using 1:2:{}:5:2 with boxxyerror", block, sides);
    for (const auto& fill : styles.fills(curve)) {
        parts.push_back(fmt::format("{} lw 0.5 {} {}", boxes, fill,
                                    curve.points.size() > 100 ? "noborder" : "border lc rgb '#222222'"));
    }
}

void add_line(const std::string& block, const Curve& curve, const std::string& columns, const Styles& styles,
              std::vector<std::string>& parts) {
    const std::string mark = styles.mark(curve);
    if (curve.kind == Kind::points) {
        parts.push_back(fmt::format("{} using {} with points lc rgb '{}' {}", block, columns,
                                    styles.colour(curve), mark));
    } else if (mark.empty()) {
        parts.push_back(fmt::format("{} using {} with lines {}", block, columns, styles.line(curve)));
    } else {
        const bool has_gaps =
            std::ranges::any_of(curve.points, [](const Point& point) { return std::isnan(point.y); });
        const std::size_t interval =
            has_gaps || curve.points.size() <= 16 ? 1 : (curve.points.size() + 11) / 12;
        parts.push_back(fmt::format("{} using {} with linespoints {} {} pi {}", block, columns,
                                    styles.line(curve), mark, interval));
    }
}

/// Few cells are drawn one by one, to stay sharp in print, and many as a picture.
std::string heat_map(const Panel& panel, const PlacedPanel& placed, DataFile& data) {
    const auto& cells = panel.curves.front().points;
    const auto is_white = [&](const Point& cell) {
        const Ruler& colour = placed.colour;
        return std::isnan(cell.z) || (colour.low == 0 && cell.z < 1e-3 * colour.high);
    };
    const auto [left, right] = std::ranges::minmax(cells, {}, &Point::x);
    const auto [bottom, top] = std::ranges::minmax(cells, {}, &Point::y);
    std::string rows;
    if (cells.size() - static_cast<std::size_t>(std::ranges::count_if(cells, is_white)) <= most_drawn_cells ||
        left.x == right.x || bottom.y == top.y) {
        for (const auto& cell : cells)
            append_row(rows, {cell.x, cell.y, cell.z, is_white(cell) ? missing : cell.x});
        return fmt::format("{} using 4:2:({}):({}):3 with boxxyerror fs solid 1 noborder lc palette",
                           data.add(panel.title + " | x y z, and x again unless the cell is white", rows),
                           format_number(placed.cell_width / 2), format_number(placed.cell_height / 2));
    }
    const auto place = [&, x = left.x, y = bottom.y](const Point& cell) {
        return std::pair(std::lround((cell.y - y) / placed.cell_height),
                         std::lround((cell.x - x) / placed.cell_width));
    };
    std::map<std::pair<long, long>, double> values;
    for (const auto& cell : cells) values[place(cell)] = cell.z;
    const auto [last_row, last_column] = place({right.x, top.y});
    for (long row = 0; row <= last_row; ++row) {
        for (long column = 0; column <= last_column; ++column) {
            const auto value = values.find({row, column});
            append_row(rows, {left.x + static_cast<double>(column) * placed.cell_width,
                              bottom.y + static_cast<double>(row) * placed.cell_height,
                              value == values.end() ? missing : value->second});
        }
    }
    return data.add(panel.title + " | x y z", rows) + " using 1:2:3 with image";
}

}  // namespace

std::string DataFile::add(const std::string& heading, const std::string& rows) {
    text_ += fmt::format("# {}: {}\n{}{}", blocks_, printable(heading), rows,
                         rows.ends_with("\n\n") ? "\n" : "\n\n");
    return fmt::format("data index {}", blocks_++);
}

std::vector<std::string> plot_parts(const Panel& panel, const PlacedPanel& placed, const Styles& styles,
                                    DataFile& data) {
    if (is_heat_map(panel)) {
        std::vector<std::string> parts{heat_map(panel, placed, data)};
        std::string empty;
        for (const auto& cell : panel.curves.front().points) {
            if (std::isnan(cell.z) && empty.size() < 20'000) append_row(empty, {cell.x, cell.y});
        }
        if (!empty.empty())
            parts.push_back(data.add("cells with no value | x y", empty) +
                            " with points pt 2 ps 0.6*mark_size lc rgb '#888888'");
        return parts;
    }
    std::vector<std::string> behind;
    std::vector<std::string> in_front;
    const std::string columns = panel.horizontal ? "2:1" : "1:2";
    for (const auto& curve : panel.curves) {
        const std::string block = curve_block(panel, placed, curve, data);
        if (block.empty()) continue;
        if (curve.kind == Kind::area) {
            for (const auto& fill : styles.fills(curve)) {
                behind.push_back(fmt::format("{} using 1:5:2 with filledcurves {} noborder", block, fill));
            }
        } else if (is_filled(curve.kind)) {
            add_bars(block, curve, panel.horizontal, styles, behind);
        } else {
            add_line(block, curve, columns, styles, in_front);
        }
        if (!has_interval(curve)) continue;
        const bool is_line = !is_filled(curve.kind) && curve.kind != Kind::points && !panel.horizontal;
        if (is_line && (curve.points.size() > most_error_bars || curve.kind != Kind::line)) {
            behind.push_back(
                fmt::format("{} using 1:3:4 with filledcurves fc rgb '{}' fs transparent solid 0.18 noborder",
                            block, styles.colour(curve)));
        } else {
            // Not `with errorbars`, which blanks a disc around each point.
            in_front.push_back(
                fmt::format("{} using {} with vectors heads size screen 3.5 / W, 90 fixed lc rgb '{}' lw 1",
                            block, panel.horizontal ? "3:1:($4-$3):(0)" : "1:3:(0):($4-$3)",
                            is_filled(curve.kind) ? "#000000" : styles.colour(curve)));
        }
    }
    behind.insert(behind.end(), in_front.begin(), in_front.end());
    return behind;
}

}  // namespace meritsweep::figures
