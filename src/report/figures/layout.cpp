#include "report/figures/layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "report/figures/lettering.hpp"
#include "report/figures/rulers.hpp"

namespace meritsweep::figures {
namespace {

constexpr double edge = 10;
constexpr double gap = 6;
constexpr double tick_length = 4;
constexpr double sample_width = 44;
constexpr double colour_bar_width = 12;
constexpr double longest_category = 300;
constexpr double small_line = line_spacing * small_font;

double lines_height(const std::vector<std::string>& lines, double font) {
    return static_cast<double>(lines.size()) * line_spacing * font;
}

/// Adds the lines one after another, starting at the top or, if they are turned, the left of `first`.
double add_lines(std::vector<Text>& texts, const std::vector<std::string>& lines, Text first) {
    double& position = first.degrees == 0 ? first.y : first.x;
    position += line_spacing * first.font / 2;
    for (const auto& line : lines) {
        first.words = line;
        texts.push_back(first);
        position += line_spacing * first.font;
    }
    return lines_height(lines, first.font);
}

std::string shortened(const std::string& label, double width) {
    const auto lines = wrapped(label, width, small_font);
    return lines.size() > 1 ? lines.front() + "…" : label;
}

double widest(const std::vector<Tick>& ticks) {
    double width = 0;
    for (const auto& tick : ticks) width = std::max(width, text_width(tick.label, small_font));
    return std::min(width, longest_category);
}

/// How far along the ruler the value stands, from 0 to 1.
double share(const Ruler& ruler, double value) {
    return ruler.log ? std::log(value / ruler.low) / std::log(ruler.high / ruler.low)
                     : (value - ruler.low) / (ruler.high - ruler.low);
}

std::size_t columns_of(const Drawing& drawing) {
    const std::size_t count = drawing.panels.size();
    if (drawing.columns > 0) return std::min(drawing.columns, count);
    const bool wide =
        std::ranges::any_of(drawing.panels, [](const Panel& panel) { return panel.horizontal; });
    return count == 4 || (wide && count > 1) ? 2 : std::min<std::size_t>(count, 3);
}

double frame_height(const Panel& panel, std::size_t columns, std::size_t count) {
    const double usual = count == 1 ? 300 : columns == 1 ? 210 : columns == 2 ? 250 : 200;
    const auto rows = static_cast<double>((panel.horizontal ? panel.x : panel.y).categories.size());
    if (!panel.horizontal) return std::max(usual, std::min(rows * 14, 560.0));
    double thinnest = 1;
    for (const auto& curve : panel.curves) thinnest = std::min(thinnest, curve.width);
    return std::max(60.0, rows * std::clamp(9 / thinnest, 22.0, 90.0));
}

/// Places one panel, in steps, since panels in a row or column share their margins.
class PanelPlacer {
public:
    PanelPlacer(const Drawing& drawing, const Panel& panel, double height)
        : panel_(&panel), rulers_(drawing, panel) {
        placed.frame.height = height;
        placed.cell_width = rulers_.cell_width;
        placed.cell_height = rulers_.cell_height;
        placed.up = panel.horizontal ? rulers_.x(height) : rulers_.y(height);
        if (panel.horizontal) std::swap(placed.up.low, placed.up.high);
        if (is_heat_map(panel)) placed.colour = rulers_.z(height);
        up_label_ = wrapped((panel.horizontal ? panel.x : panel.y).label, height + 30, label_font);
        if (is_heat_map(panel)) colour_label_ = wrapped(panel.z.label, height + 30, label_font);
    }

    double left_margin() const {
        return edge + lines_height(up_label_, label_font) + widest(placed.up.ticks) + 2 * gap + tick_length;
    }

    double right_margin() const {
        if (!is_heat_map(*panel_)) return 2.4 * edge;
        return edge + colour_bar_width + widest(placed.colour.ticks) +
               lines_height(colour_label_, label_font) + 4 * gap;
    }

    /// Places the axes' texts around `placed.frame`, and gives the height of those below it.
    double finish() {
        const Box& frame = placed.frame;
        placed.across = panel_->horizontal ? rulers_.y(frame.width) : rulers_.x(frame.width);
        const double middle = frame.top + frame.height / 2;
        add_upright_ticks(placed.up, frame.left - gap - tick_length, Align::right);
        add_lines(placed.texts, up_label_,
                  {"", frame.left - left_margin() + edge, middle, label_font, Align::centre, 90});
        if (is_heat_map(*panel_)) {
            placed.colour_bar = {frame.right() + 2 * gap, frame.top, colour_bar_width, frame.height};
            add_upright_ticks(placed.colour, placed.colour_bar.right() + gap, Align::left);
            const double left = placed.colour_bar.right() + widest(placed.colour.ticks) + 2 * gap;
            add_lines(placed.texts, colour_label_, {"", left, middle, label_font, Align::centre, 90});
        }
        for (const auto& mark : panel_->marks) add_mark_label(mark);
        double below = tick_length + 2;
        below += add_lying_ticks(frame.bottom() + below) + 3;
        const auto label =
            wrapped((panel_->horizontal ? panel_->y : panel_->x).label, frame.width + 30, label_font);
        return below + add_lines(placed.texts, label,
                                 {"", frame.left + frame.width / 2, frame.bottom() + below, label_font});
    }

    PlacedPanel placed;

private:
    double x_of(double value) const {
        return placed.frame.left + share(placed.across, value) * placed.frame.width;
    }
    double y_of(const Ruler& ruler, double value) const {
        return placed.frame.bottom() - share(ruler, value) * placed.frame.height;
    }

    void add_upright_ticks(const Ruler& ruler, double x, Align align) {
        for (const auto& tick : ruler.ticks) {
            placed.texts.push_back(
                {shortened(tick.label, longest_category), x, y_of(ruler, tick.at), small_font, align});
        }
    }

    /// Categories are wrapped to their room or, if a word does not fit, slanted.
    double add_lying_ticks(double top) {
        const auto& ticks = placed.across.ticks;
        const bool named = !panel_->horizontal && !panel_->x.categories.empty();
        const double room =
            named ? placed.frame.width / static_cast<double>(ticks.size()) - 3 : placed.frame.width;
        const bool slanted = std::ranges::any_of(ticks, [&](const Tick& tick) {
            const auto lines = wrapped(tick.label, room, small_font);
            std::size_t length = 0;
            for (const auto& line : lines) length += line.size() + 1;
            return lines.size() > 3 || length > tick.label.size() + 1;
        });
        double height = 0;
        for (const auto& tick : ticks) {
            const double x = x_of(tick.at);
            if (!slanted) {
                height = std::max(height, add_lines(placed.texts, wrapped(tick.label, room, small_font),
                                                    {"", x, top, small_font}));
                continue;
            }
            const double reach = x_of(ticks.front().at) - placed.frame.left + left_margin();
            const int degrees = widest(ticks) > std::numbers::sqrt2 * reach ? 90 : 45;
            const std::string label = shortened(tick.label, longest_category);
            placed.texts.push_back({label, x, top + 4, small_font, Align::right, degrees});
            height =
                std::max(height, text_width(label, small_font) * std::sin(degrees * std::numbers::pi / 180) +
                                     small_font);
        }
        return height;
    }

    void add_mark_label(const Mark& mark) {
        if (mark.label.empty()) return;
        const Box& frame = placed.frame;
        const double value = mark.x ? *mark.x : mark.y.value_or(0);
        const bool upright = mark.x.has_value() != panel_->horizontal;
        const double along = share(upright ? placed.across : placed.up, value);
        if (!(along >= 0 && along <= 1)) return;
        const double length = text_width(mark.label, small_font) + 8;
        const double line = upright ? x_of(value) : y_of(placed.up, value);
        std::vector<Box> places;
        for (const double shift : {0.0, 1.0, 0.5}) {
            for (const double side : {line - small_line, line}) {
                places.push_back(
                    upright ? Box{side, frame.top + shift * (frame.height - length), small_line, length}
                            : Box{frame.left + shift * (frame.width - length), side, length, small_line});
            }
        }
        const Box place = std::ranges::min(places, {}, [&](const Box& box) { return clutter(box); });
        placed.texts.push_back({mark.label, place.left + place.width / 2, place.top + place.height / 2,
                                small_font, Align::centre, upright ? 90 : 0, true});
    }

    /// How much of the curves lies in the box; infinite if the box leaves the frame.
    double clutter(const Box& box) const {
        const Box& frame = placed.frame;
        if (box.left < frame.left - 1 || box.top < frame.top - 1 || box.right() > frame.right() + 1 ||
            box.bottom() > frame.bottom() + 1) {
            return std::numeric_limits<double>::infinity();
        }
        constexpr int probes = 24;
        double hits = 0;
        for (const auto& curve : panel_->curves) {
            for (std::size_t i = 0; i < curve.points.size(); ++i) {
                const Point& to = curve.points[i];
                const Point from = is_filled(curve.kind)
                                       ? Point{to.x, to.base}
                                       : curve.points[i > 0 && curve.kind != Kind::points ? i - 1 : i];
                for (int probe = 0; probe <= probes; ++probe) {
                    const double at_x = std::lerp(from.x, to.x, static_cast<double>(probe) / probes);
                    const double at_y = std::lerp(from.y, to.y, static_cast<double>(probe) / probes);
                    const double x = x_of(panel_->horizontal ? at_y : at_x);
                    const double y = y_of(placed.up, panel_->horizontal ? at_x : at_y);
                    hits += x >= box.left && x <= box.right() && y >= box.top && y <= box.bottom() ? 1 : 0;
                }
            }
        }
        return hits;
    }

    const Panel* panel_;
    PanelRulers rulers_;
    std::vector<std::string> up_label_;
    std::vector<std::string> colour_label_;
};

std::string panel_title(const Drawing& drawing, std::size_t number) {
    const std::string& title = drawing.panels[number].title;
    if (drawing.panels.size() == 1 || drawing.panels.size() > 26 || title.starts_with('(')) return title;
    return fmt::format("({}) {}", static_cast<char>('a' + number), title);
}

void add_panels(const Drawing& drawing, std::size_t columns, Layout& layout) {
    const std::size_t count = drawing.panels.size();
    std::vector<PanelPlacer> placers;
    std::vector<double> left(columns);
    std::vector<double> right(columns);
    for (std::size_t i = 0; i < count; ++i) {
        const auto& placer =
            placers.emplace_back(drawing, drawing.panels[i], frame_height(drawing.panels[i], columns, count));
        left[i % columns] = std::max(left[i % columns], placer.left_margin());
        right[i % columns] = std::max(right[i % columns], placer.right_margin());
    }
    double margins = 0;
    for (std::size_t c = 0; c < columns; ++c) margins += left[c] + right[c];
    const double frame_width = std::max(190.0, (layout.width - margins) / static_cast<double>(columns));
    layout.width = std::ceil(margins + frame_width * static_cast<double>(columns));

    layout.height =
        edge + add_lines(layout.texts, wrapped(drawing.title, layout.width - 2 * edge, title_font),
                         {"", layout.width / 2, edge, title_font});
    for (std::size_t first = 0; first < count; first += columns) {
        const std::size_t end = std::min(count, first + columns);
        const auto title_lines = [&](std::size_t i) {
            return wrapped(panel_title(drawing, i), frame_width + 20, label_font);
        };
        double top = 0;
        for (std::size_t i = first; i < end; ++i)
            top = std::max(top, lines_height(title_lines(i), label_font));
        top += layout.height + 2 * gap;
        double x = 0;
        for (std::size_t i = first; i < end; ++i) {
            PlacedPanel& placed = placers[i].placed;
            placed.frame = {x + left[i - first], top, frame_width, placed.frame.height};
            x = placed.frame.right() + right[i - first];
            const double title_top = top - gap - lines_height(title_lines(i), label_font);
            add_lines(placed.texts, title_lines(i),
                      {"", placed.frame.left, title_top, label_font, Align::left});
            const double below = placers[i].finish();
            layout.height = std::max(layout.height, placed.frame.bottom() + below + gap);
            layout.panels.push_back(placed);
        }
    }
}

/// In as few rows as fit, filled column by column.
void add_legend(const std::vector<const Curve*>& curves, Layout& layout) {
    if (curves.empty()) return;
    const double room = layout.width - 2 * edge;
    const double beside = sample_width + gap + 16;
    std::vector<double> widths;
    double total = 0;
    std::size_t rows = 0;
    do {
        ++rows;
        widths.assign((curves.size() + rows - 1) / rows, 0);
        for (std::size_t i = 0; i < curves.size(); ++i) {
            widths[i / rows] =
                std::max(widths[i / rows], std::min(room, text_width(curves[i]->label, small_font) + beside));
        }
        total = 0;
        for (const double width : widths) total += width;
    } while (total > room);

    const double top = layout.height + gap;
    double x = (layout.width - total) / 2 + 8;
    double y = top;
    for (std::size_t i = 0; i < curves.size(); ++i) {
        if (i > 0 && i % rows == 0) {
            x += widths[i / rows - 1];
            y = top;
        }
        layout.legend.push_back({curves[i], {x, y + 2, sample_width, small_line - 4}});
        y += 2 + add_lines(layout.texts, wrapped(curves[i]->label, room - beside + 1, small_font),
                           {"", x + sample_width + gap, y, small_font, Align::left});
        layout.height = std::max(layout.height, y);
    }
}

}  // namespace

Layout lay_out(const Drawing& drawing, const Styles& styles) {
    const std::size_t columns = columns_of(drawing);
    Layout layout{.width = columns == 1 ? 660.0 : columns == 2 ? 860.0 : 960.0};
    add_panels(drawing, columns, layout);
    add_legend(styles.legend(), layout);
    if (drawing.footnote && !drawing.treatment.empty()) {
        constexpr double font = small_font - 1;
        layout.height +=
            gap + add_lines(layout.texts, wrapped(drawing.treatment, layout.width - 2 * edge, font),
                            {"", edge, layout.height + gap, font, Align::left, 0, true});
    }
    layout.height = std::ceil(layout.height + edge);
    return layout;
}

}  // namespace meritsweep::figures
