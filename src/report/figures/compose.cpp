#include "report/figures/compose.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <iterator>

#include "core/text.hpp"
#include "report/figures/curves.hpp"
#include "report/figures/limits.hpp"
#include "report/figures/places.hpp"
#include "report/figures/wording.hpp"

namespace meritsweep::figures {
namespace {

// What a whole figure may hold, so that its SVG stays at a few hundred kilobytes, or one or two
// megabytes with many lines of a year each.
constexpr std::size_t most_line_points = 110'000;
constexpr std::size_t most_marks = 4000;
constexpr std::size_t most_line_points_in_curve = 20'000;
constexpr std::size_t most_heat_map_columns = 400;
constexpr std::size_t most_bars_in_curve = 400;

constexpr const char* overflow_note = "There are too many series, panels or values to show them all.";

/// A curve whose values of x have no places yet.
struct Draft {
    const LayerRows* layer;
    const Group* group;
    std::size_t measure;
    std::vector<Reading> readings;

    bool has_values() const {
        return std::ranges::any_of(readings, [](const Reading& reading) { return !std::isnan(reading.y); });
    }
    std::string text_at(const Reading& reading) const {
        return relabelled(*layer->spec, layer->x_texts[static_cast<std::size_t>(reading.x)]);
    }
    Point placed(const Reading& reading, const Places& places) const {
        Point point = reading;
        point.x = reading.x_is_text ? places.of(text_at(reading)) : places.of(reading.x);
        return point;
    }
};

/// Turns an axis into one of categories, and moves the marks on it along.
void use_categories(Places& places, Scale& scale, std::vector<Mark>& marks,
                    std::optional<double> Mark::*value) {
    scale = {.label = scale.label, .categories = places.make_categories()};
    std::erase_if(marks, [&](const Mark& mark) { return mark.*value && !places.between(*(mark.*value)); });
    for (auto& mark : marks) {
        if (mark.*value) mark.*value = places.between(*(mark.*value));
    }
}

Curve heat_map(const std::vector<Draft>& drafts, const Places& x_places, Panel& panel) {
    Places rows;
    const auto with_value = [](const Draft& draft, const auto& use) {
        const std::string cell = relabelled(*draft.layer->spec, draft.group->series.front());
        const auto number = parse_number(cell);
        return number ? use(*number) : use(cell);
    };
    for (const auto& draft : drafts) with_value(draft, [&](const auto& value) { rows.add(value); });
    if (!rows.suit_cells()) use_categories(rows, panel.y, panel.marks, &Mark::y);
    Curve cells{.kind = Kind::heatmap};
    for (const auto& draft : drafts) {
        const double row = with_value(draft, [&](const auto& value) { return rows.of(value); });
        for (const auto& reading : draft.readings) {
            cells.points.push_back({.x = draft.placed(reading, x_places).x, .y = row, .z = reading.y});
        }
    }
    return cells;
}

Curve fitted_line(const Draft& draft, const Curve& through) {
    const LineFit& fit = draft.group->traces[draft.measure].fit;
    const std::string equation = fmt::format("y = {} {} {} x", rounded(fit.at(0), 4),
                                             fit.slope() < 0 ? "−" : "+", rounded(std::abs(fit.slope()), 4));
    Curve line{.label = (through.label.empty() ? "Least squares" : through.label) + ": " + equation,
               .family = through.family,
               .reference = through.label.empty(),
               .fitted = true};
    const auto [left, right] = std::ranges::minmax(draft.readings, {}, &Reading::x);
    constexpr int segments = 40;  // A straight line bends on a logarithmic axis.
    for (int i = 0; i <= segments; ++i) {
        const double x = std::lerp(left.x, right.x, static_cast<double>(i) / segments);
        line.points.push_back({x, fit.at(x)});
    }
    return line;
}

Curve curve_of(const Draft& draft, const PanelSpec& panel, const Places& places) {
    const LayerSpec& layer = *draft.layer->spec;
    const Measure& measure = layer.measures[draft.measure];
    Curve curve{.kind = layer.kind,
                .label = curve_label(panel, layer, draft.group->series, measure),
                .reference = layer.reference};
    Key factors = draft.group->series;
    if (layer.measures.size() > 1) factors.push_back(measure.value.name);
    curve.family = curve.label;
    if (factors.size() > 1) {
        curve.family = layer.distinction + "\n" + factors.front();
        curve.variant = join({factors.begin() + 1, factors.end()}, "\n");
    }
    for (const auto& reading : draft.readings) curve.points.push_back(draft.placed(reading, places));
    return curve;
}

void label_axes(const PanelSpec& spec, Panel& panel) {
    const LayerSpec& first = spec.layers.front();
    std::vector<Column> xs;
    std::vector<Column> values;
    for (const auto& layer : spec.layers) {
        if (layer.x) xs.push_back(*layer.x);
        for (const auto& measure : layer.measures) values.push_back(measure.value);
    }
    const bool hourly = std::ranges::count(first.table.columns, "hour", &Column::name) > 0;
    const std::string share = fmt::format("Share of {} (%)", first.table.name == "summary" ? "points"
                                                             : hourly                      ? "hours"
                                                                                           : "rows");
    const auto suggest = [](Scale& scale, const std::string& label) {
        if (scale.label.empty()) scale.label = label;
    };
    suggest(panel.x, first.kind == Kind::duration ? share : axis_label(xs));
    if (first.kind == Kind::histogram) suggest(panel.y, share);
    if (first.kind == Kind::heatmap) suggest(panel.y, axis_label({first.series.front()}));
    suggest(first.kind == Kind::heatmap ? panel.z : panel.y, axis_label(values));
}

/// Makes the panels of one figure from its layers' rows.
class Composer {
public:
    Composer(const std::vector<const LayerRows*>& layers, const Job& job) : layers_(layers) {
        std::vector<std::string> held;
        bool held_in_all = true;
        for (const auto* layer : layers) {
            traces_[layer->spec->kind] += layer->groups.size() * layer->spec->measures.size();
            const std::string& study = job.studies[layer->spec->study].name;
            const bool one_study = std::ranges::all_of(
                layers, [&](const LayerRows* other) { return other->spec->study == layer->spec->study; });
            for (const Setting& setting : layer->held) {
                const auto& [name, value] = setting;
                held_in_all &= std::ranges::all_of(layers, [&](const LayerRows* other) {
                    return std::ranges::count(other->held, setting) > 0;
                });
                add_once(held,
                         fmt::format("{} = {}{}", name, to_text(value), one_study ? "" : " in " + study));
            }
            if (layer->sampled) {
                add_once(treatment, fmt::format("Drawn from about {} rows chosen at random.",
                                                with_commas(layer->spec->at_most)));
            }
            if (layer->overflowed) add_once(treatment, overflow_note);
        }
        if (!held.empty())
            treatment.insert(treatment.begin(), fmt::format("Held at {}{}.", join(held, ", "),
                                                            held_in_all ? "" : ", unless shown otherwise"));
    }

    void add_panels(const PanelSpec& spec, std::vector<Panel>& panels) {
        // A layer whose table lacks the columns of `panels` stands in every panel.
        const LayerSpec& leader = *std::ranges::max_element(
            spec.layers, {}, [](const LayerSpec& layer) { return layer.panels.size(); });
        std::vector<Key> keys;
        for (const auto& layer : spec.layers) {
            if (layer.panels.size() != leader.panels.size()) continue;
            for (const auto& group : rows_of(layer).groups) keys.push_back(group.panel);
        }
        for (const auto& key : in_order(keys)) {
            // Only now is it known how many values a table's own columns have.
            if (panels.size() == most_layers_in_figure || curves_ >= most_curves_in_figure) {
                add_once(treatment, overflow_note);
                return;
            }
            Panel panel = spec.blank;
            panel.title = values_label(leader, leader.panels, key, spec.blank.title);
            std::vector<Draft> drafts;
            for (const auto& layer : spec.layers) add_drafts(rows_of(layer), leader.panels, key, drafts);
            if (std::ranges::none_of(drafts, &Draft::has_values)) continue;
            if (spec.layers.front().kind != Kind::heatmap &&
                drafts.size() > most_curves_in_figure - curves_) {
                drafts.resize(most_curves_in_figure - curves_);
                add_once(treatment, overflow_note);
            }
            curves_ += panel.marks.size() + (spec.layers.front().kind == Kind::heatmap ? 1 : drafts.size());
            add_curves(drafts, spec, panel);
            label_axes(spec, panel);
            arrange(spec, panel, treatment);
            panels.push_back(std::move(panel));
        }
    }

    std::vector<std::string> treatment;

private:
    const LayerRows& rows_of(const LayerSpec& layer) const {
        return **std::ranges::find(layers_, &layer, &LayerRows::spec);
    }

    std::size_t most_points(Kind kind) const {
        if (kind == Kind::heatmap) return most_heat_map_columns;
        if (kind == Kind::bar) return most_bars_in_curve;
        if (kind == Kind::points) return std::max<std::size_t>(most_marks / traces_.at(kind), 50);
        return std::clamp<std::size_t>(most_line_points / traces_.at(kind), 200, most_line_points_in_curve);
    }

    void add_drafts(const LayerRows& layer, const std::vector<Field>& fields, const Key& key,
                    std::vector<Draft>& drafts) {
        const auto in_panel = [&](const Group& group) {
            for (std::size_t i = 0; i < fields.size(); ++i) {
                for (std::size_t own = 0; own < group.panel.size(); ++own) {
                    if (layer.spec->panels[own].name == fields[i].name && group.panel[own] != key[i])
                        return false;
                }
            }
            return true;
        };
        std::vector<Key> series;
        std::map<Key, const Group*> groups;
        for (const auto& group : layer.groups) {
            if (in_panel(group) && groups.emplace(group.series, &group).second)
                series.push_back(group.series);
        }
        for (const auto& values : in_order(series)) {
            const Group* group = groups.at(values);
            for (std::size_t m = 0; m < group->traces.size(); ++m) {
                auto readings =
                    trace_readings(layer, group->traces[m], most_points(layer.spec->kind), treatment);
                Draft draft{&layer, group, m, std::move(readings)};
                if (draft.has_values() || layer.spec->kind == Kind::heatmap)
                    drafts.push_back(std::move(draft));
            }
        }
    }

    static void add_curves(const std::vector<Draft>& drafts, const PanelSpec& spec, Panel& panel) {
        Places places;
        for (const auto& draft : drafts) {
            for (const auto& reading : draft.readings) {
                reading.x_is_text ? places.add(draft.text_at(reading)) : places.add(reading.x);
            }
        }
        const auto kind_of = [&](const Draft& draft) {
            const bool few_texts = places.has_text() && draft.readings.size() <= 60;
            const bool bars = few_texts || panel.horizontal || spec.stack || spec.rank;
            return draft.layer->spec->bars_if_text && bars ? Kind::bar : draft.layer->spec->kind;
        };
        const bool is_map = kind_of(drafts.front()) == Kind::heatmap;
        const bool has_bars =
            std::ranges::any_of(drafts, [&](const Draft& draft) { return kind_of(draft) == Kind::bar; });
        const bool by_category = is_map ? !places.suit_cells() : places.has_text() || has_bars;
        if (by_category) use_categories(places, panel.x, panel.marks, &Mark::x);
        panel.horizontal &= has_bars;
        if (is_map) {
            panel.curves.push_back(heat_map(drafts, places, panel));
            return;
        }
        for (const auto& draft : drafts) {
            Curve curve = curve_of(draft, spec, places);
            curve.kind = kind_of(draft);
            if (!by_category && curve.kind == Kind::histogram) curve.width = bin_width(*draft.layer);
            panel.curves.push_back(curve);
            if (!by_category && draft.group->traces[draft.measure].fit.xx > 0)
                panel.curves.push_back(fitted_line(draft, curve));
        }
    }

    const std::vector<const LayerRows*>& layers_;
    std::map<Kind, std::size_t> traces_;
    std::size_t curves_ = 0;  ///< In the panels so far, with their marks.
};

/// Whether the range leaves all of a panel's lines and points to one side. Fills reach in from their base.
bool hides_everything(const Panel& panel, const Scale& scale, double Point::*value) {
    bool reaches_low = false, reaches_high = false;
    for (const auto& curve : panel.curves) {
        if (!scale.categories.empty() || is_filled(curve.kind)) return false;
        for (const auto& point : curve.points) {
            reaches_low = reaches_low || !scale.low || point.*value >= *scale.low;
            reaches_high = reaches_high || !scale.high || point.*value <= *scale.high;
        }
    }
    return !panel.curves.empty() && !(reaches_low && reaches_high);
}

void warn_of_empty_ranges(const FigureSpec& figure, Drawing& drawing) {
    for (const auto& panel : drawing.panels) {
        const bool by_x = hides_everything(panel, panel.x, &Point::x);
        if (!by_x && !hides_everything(panel, panel.y, &Point::y)) continue;
        add_once(
            drawing.warnings,
            located(figure.where, fmt::format("in the figure {}, {} leaves out all the values of a panel.",
                                              drawing.name, by_x ? "x_range" : "y_range")));
    }
}

bool is_partial(const StudyOutcome& study) {
    return study.finished_points < study.points;
}

}  // namespace

std::vector<Drawing> compose(const std::vector<FigureSpec>& figures, const Outcome& outcome) {
    std::deque<LayerRows> rows;
    std::vector<LayerRows*> all;
    std::vector<std::vector<const LayerRows*>> layers_of(figures.size());
    for (std::size_t f = 0; f < figures.size(); ++f) {
        std::size_t layers = 0;
        for (const auto& panel : figures[f].panels) layers += panel.layers.size();
        for (const auto& panel : figures[f].panels) {
            for (const auto& layer : panel.layers) {
                all.push_back(&rows.emplace_back(layer, outcome.job.studies[layer.study],
                                                 is_partial(outcome.studies[layer.study]), layers));
                layers_of[f].push_back(all.back());
            }
        }
    }
    gather(all, outcome);

    std::vector<Drawing> drawings;
    std::vector<Miss> misses;
    for (std::size_t f = 0; f < figures.size(); ++f) {
        Drawing& drawing = drawings.emplace_back(figures[f].blank);
        Composer composer(layers_of[f], outcome.job);
        for (const auto& panel : figures[f].panels) composer.add_panels(panel, drawing.panels);
        drawing.treatment = join(composer.treatment, " ");
        for (const auto* layer : layers_of[f]) {
            add_once(drawing.problems, layer->problem);
            if (layer->groups.empty() && layer->problem.empty() && !drawing.panels.empty()) {
                add_once(drawing.problems,
                         fmt::format("no row of {} passes its filters.", layer->spec->table.name));
            }
        }
        if (drawing.caption.empty()) drawing.caption = default_caption(figures[f]);
        if (std::ranges::any_of(layers_of[f], [&](const LayerRows* layer) {
                return is_partial(outcome.studies[layer->spec->study]);
            })) {
            drawing.treatment.insert(0, "Partial sweep: some points are missing. ");
            drawing.footnote = true;
        } else {
            warn_of_empty_ranges(figures[f], drawing);
            for (const auto* layer : layers_of[f])
                std::ranges::move(layer->misses(), std::back_inserter(misses));
        }
    }
    for (const auto& [figure, where, text] : unmet_settings(figures, misses))
        drawings[figure].warnings.push_back(located(where, text));
    return drawings;
}

}  // namespace meritsweep::figures
