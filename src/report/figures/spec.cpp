#include "report/figures/spec.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/text.hpp"
#include "report/figures/read_layer.hpp"

namespace meritsweep::figures {
namespace {

constexpr std::size_t longest_name = 100;

std::vector<std::string> panel_keys() {
    std::vector<std::string> keys{"panels",  "layers",  "title",   "x_label",   "y_label", "z_label",
                                  "x_range", "y_range", "z_range", "log",       "marks",   "horizontal",
                                  "stack",   "rank",    "top",     "same_scale"};
    keys.insert(keys.end(), layer_keys().begin(), layer_keys().end());
    return keys;
}

Scale read_scale(const Scope& scope, const std::string& axis) {
    Scale scale;
    if (const Node* label = scope.find(axis + "_label")) scale.label = label->text_or_empty();
    if (const Node* log = scope.find("log"); log != nullptr && !(log->is_list() && log->children.empty())) {
        for (const auto& name : log->items()) scale.log |= name.choice({"x", "y", "z"}) == axis;
    }
    const Node* range = scope.find(axis + "_range");
    if (range == nullptr) return scale;
    const auto ends = range->items();
    if (ends.size() != 2) range->fail(fmt::format("{} must be [low, high]; either may be auto.", range->key));
    const Range allowed = scale.log ? above(0) : Range{};
    if (ends[0].text() != "auto") scale.low = ends[0].number(allowed);
    if (ends[1].text() != "auto") scale.high = ends[1].number(scale.low ? above(*scale.low) : allowed);
    return scale;
}

Mark read_mark(const Node& node) {
    if (node.is_scalar()) {
        if (node.scalar != "diagonal") node.fail("a mark must be diagonal, {x: NUMBER} or {y: NUMBER}.");
        return {};
    }
    node.allow_keys({"x", "y", "label"});
    Mark mark;
    if (const Node* x = node.find("x")) mark.x = x->number();
    if (const Node* y = node.find("y")) mark.y = y->number();
    if (mark.x.has_value() == mark.y.has_value()) node.fail("a mark takes either x or y.");
    if (const Node* label = node.find("label")) mark.label = label->text_or_empty();
    return mark;
}

/// The study, table and single values that a layer's own keys name.
std::string distinction(const Node& keys, const LayerSpec& layer) {
    std::vector<std::string> parts;
    const auto add = [&](const std::string& text) {
        const auto own = layer.labels.find(text);
        parts.push_back(own == layer.labels.end() ? text : own->second);
    };
    if (const Node* study = keys.find("study")) add(study->text());
    if (const Node* where = keys.find("where")) {
        for (const auto& entry : where->entries()) {
            if (!entry.is_scalar() || entry.scalar == "any") continue;
            add(parse_number(entry.scalar) ? entry.key + " = " + entry.scalar : entry.scalar);
        }
    }
    return join(parts, ", ");
}

PanelSpec read_panel(const Scope& scope, std::size_t study, const Job& job) {
    const Node& keys = *scope.maps.back();
    const Node* by = keys.find("panels");
    PanelSpec panel{
        .blank = {.x = read_scale(scope, "x"), .y = read_scale(scope, "y"), .z = read_scale(scope, "z")},
        .stack = scope.flag("stack"),
        .rank = scope.flag("rank")};
    if (const Node* layers = scope.find("layers")) {
        for (const auto& layer : layers->items()) {
            layer.allow_keys(layer_keys());
            panel.layers.push_back(read_layer(scope.with(layer), by, study, job));
            panel.layers.back().distinction = distinction(layer, panel.layers.back());
            if (panel.layers.back().kind == Kind::heatmap && layers->items().size() > 1) {
                layer.fail("a heat map fills its panel, so it cannot be one of several layers.");
            }
        }
    } else {
        panel.layers.push_back(read_layer(scope, by, study, job));
    }
    const LayerSpec& first = panel.layers.front();
    if (const Node* title = keys.find("title"); title != nullptr && scope.maps.size() > 1) {
        check_placeholders(*title, first, first.panels);
        panel.blank.title = title->text_or_empty();
    }
    if (const Node* marks = scope.find("marks");
        marks != nullptr && !(marks->is_list() && marks->children.empty())) {
        for (const auto& mark : marks->items()) panel.blank.marks.push_back(read_mark(mark));
    }
    if (const Node* top = scope.find("top")) {
        panel.top = static_cast<std::size_t>(top->whole(at_least(1)));
        panel.rank = true;
    }
    panel.blank.horizontal = scope.flag("horizontal");
    const bool by_parameters =
        !first.panels.empty() && std::ranges::all_of(first.panels, [&](const Field& field) {
            return is_swept(job.studies[first.study], field.name);
        });
    panel.blank.same_scale =
        scope.flag("same_scale", by_parameters || (first.kind == Kind::heatmap && by != nullptr));
    return panel;
}

FigureSpec read_figure(const Node& keys, std::size_t study, const Job& job) {
    auto allowed = panel_keys();
    allowed.insert(allowed.begin(), {"name", "caption", "columns", "footnote"});
    keys.allow_keys(allowed);
    const Scope scope{{&keys}};
    FigureSpec figure{.blank = {.footnote = scope.flag("footnote", true)}, .where = keys.where};
    if (const Node* name = keys.find("name")) {
        figure.blank.name = name->text();
        figure.where = name->where;
        if (name->text() != as_figure_name(name->text())) {
            name->fail(
                fmt::format("a figure's name is that of its file: up to {} letters, digits, -, _ and ., "
                            "starting with a letter or digit. Did you mean {}?",
                            longest_name, as_figure_name(name->text())));
        }
    }
    if (const Node* title = keys.find("title")) figure.blank.title = title->text_or_empty();
    if (const Node* caption = keys.find("caption")) figure.blank.caption = trimmed(caption->text_or_empty());
    if (const Node* columns = keys.find("columns")) {
        figure.blank.columns = static_cast<std::size_t>(columns->whole(at_least(1).up_to(6)));
    }
    const Node* panels = keys.find("panels");
    if (panels == nullptr || !panels->items().front().is_map()) {
        figure.panels.push_back(read_panel(scope, study, job));
        return figure;
    }
    for (const auto& panel : panels->items()) {
        panel.allow_keys(panel_keys());
        figure.panels.push_back(read_panel(scope.with(panel), study, job));
    }
    return figure;
}

}  // namespace

std::vector<FigureSpec> read_figures(const Node& figures, std::size_t study, const Job& job) {
    std::vector<FigureSpec> specs;
    if (figures.is_list() && figures.children.empty()) return specs;
    for (const auto& keys : figures.items()) {
        specs.push_back(read_figure(keys, study, job));
        std::string& name = specs.back().blank.name;
        if (name.empty())
            name = as_figure_name(fmt::format("{}-figure-{}", job.studies[study].name, specs.size()));
    }
    return specs;
}

std::string as_figure_name(std::string_view text) {
    std::string name;
    for (const char c : text) {
        const bool plain = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9');
        if (plain || (!name.empty() && (c == '-' || c == '_' || c == '.'))) {
            name += c;
        } else if (!name.empty() && name.back() != '-') {
            name += '-';
        }
    }
    return name.empty() ? "figure" : name.substr(0, longest_name);
}

}  // namespace meritsweep::figures
