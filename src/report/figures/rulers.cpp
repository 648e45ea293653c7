#include "report/figures/rulers.hpp"

#include <algorithm>
#include <cmath>

#include "core/text.hpp"
#include "report/figures/lettering.hpp"

namespace meritsweep::figures {
namespace {

bool is_drawn(const Point& point, const Panel& panel) {
    return !std::isnan(point.y) && !(panel.x.low && point.x < *panel.x.low) &&
           !(panel.x.high && point.x > *panel.x.high);
}

/// Of y, or a heat map's z.
Extent value_extent(const Panel& panel) {
    Extent extent;
    const bool log = is_heat_map(panel) ? panel.z.log : panel.y.log;
    const auto add = [&](double value) {
        if (!log || value > 0) extent.add(value);
    };
    for (const auto& curve : panel.curves) {
        for (const auto& point : curve.points) {
            if (!is_drawn(point, panel)) continue;
            add(is_heat_map(panel) ? point.z : point.y);
            add(point.low);
            add(point.high);
            if (is_filled(curve.kind)) add(log ? point.y / 2 : point.base);
        }
    }
    for (const auto& mark : panel.marks) {
        if (mark.y && !is_heat_map(panel)) add(*mark.y);
    }
    return extent;
}

double least_gap(const std::vector<Point>& points, double Point::*coordinate) {
    std::set<double> values;
    for (const auto& point : points) values.insert(point.*coordinate);
    double gap = values.size() > 1 ? *values.rbegin() - *values.begin() : 1;
    for (auto at = std::next(values.begin()); at != values.end(); ++at)
        gap = std::min(gap, *at - *std::prev(at));
    return gap;
}

Ruler category_ruler(const Scale& scale, double length, bool upright) {
    const auto& labels = scale.categories;
    Ruler ruler{-0.5, static_cast<double>(labels.size()) - 0.5};
    double needed = upright ? 1.1 * small_font : 1.6 * small_font;
    if (!upright && std::ranges::all_of(
                        labels, [](const std::string& label) { return parse_number(label).has_value(); })) {
        for (const auto& label : labels) needed = std::max(needed, text_width(label, small_font) + 6);
    }
    const auto stride =
        static_cast<std::size_t>(std::ceil(needed * static_cast<double>(labels.size()) / length));
    for (std::size_t i = 0; i < labels.size(); i += stride)
        ruler.ticks.push_back({static_cast<double>(i), labels[i]});
    return ruler;
}

void widen(Extent& extent, double margin) {
    extent.low -= margin;
    extent.high += margin;
}

}  // namespace

PanelRulers::PanelRulers(const Drawing& drawing, const Panel& panel) : panel_(&panel) {
    Extent& values = is_heat_map(panel) ? z_ : y_;
    values = value_extent(panel);
    for (const auto& other : drawing.panels) {
        const bool alike = is_heat_map(other) == is_heat_map(panel) && other.y.log == panel.y.log &&
                           other.z.log == panel.z.log && other.y.label == panel.y.label &&
                           other.z.label == panel.z.label;
        if (&other != &panel && panel.same_scale && other.same_scale && alike)
            values.add(value_extent(other));
    }
    for (const auto& curve : panel.curves) {
        const double half = curve.kind == Kind::histogram ? curve.width / 2 : 0;
        for (const auto& point : curve.points) {
            if (panel.x.log && point.x - half <= 0) continue;
            x_.add(point.x - half);
            x_.add(point.x + half);
            if (is_heat_map(panel)) y_.add(point.y);
        }
        if (curve.kind == Kind::step && !panel.x.log && x_.low > 0) x_.add(0);
    }
    if (is_heat_map(panel)) {
        if (panel.x.categories.empty()) cell_width = least_gap(panel.curves.front().points, &Point::x);
        if (panel.y.categories.empty()) cell_height = least_gap(panel.curves.front().points, &Point::y);
        widen(x_, cell_width / 2);
        widen(y_, cell_height / 2);
        return;
    }
    for (const auto& mark : panel.marks) {
        if (mark.x && (!panel.x.log || *mark.x > 0)) x_.add(*mark.x);
        if (mark.x || mark.y || panel.x.log != panel.y.log) continue;
        x_.add(y_);
        y_ = x_;
    }
}

Ruler PanelRulers::x(double length) const {
    if (!panel_->x.categories.empty()) return category_ruler(panel_->x, length, panel_->horizontal);
    const bool has_marks = std::ranges::any_of(panel_->curves, [](const Curve& curve) {
        return curve.kind == Kind::points || (curve.kind == Kind::line && curve.points.size() <= 400) ||
               curve.kind == Kind::duration || curve.kind == Kind::histogram;
    });
    return make_ruler(panel_->x, x_, has_marks ? Ends::padded : Ends::exact, length, false);
}

Ruler PanelRulers::y(double length) const {
    if (!panel_->y.categories.empty()) return category_ruler(panel_->y, length, true);
    return make_ruler(panel_->y, y_, is_heat_map(*panel_) ? Ends::exact : Ends::round, length,
                      !panel_->horizontal);
}

Ruler PanelRulers::z(double length) const {
    Extent extent = z_;
    // Values well to both sides of 0 get a scale with 0 in its middle.
    const double largest = std::max(-extent.low, extent.high);
    if (std::min(-extent.low, extent.high) > 0.1 * largest) {
        extent.add(-largest);
        extent.add(largest);
    } else if (!panel_->z.log && extent.low > 0 && extent.low < 0.1 * largest) {
        extent.add(0);
    }
    return make_ruler(panel_->z, extent, Ends::exact, length, true);
}

}  // namespace meritsweep::figures
