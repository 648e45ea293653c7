#include "report/figures/limits.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "core/text.hpp"

namespace meritsweep::figures {
namespace {

constexpr std::size_t most_layers_in_job = 50'000;
constexpr std::size_t most_items_of_key = 1000;
constexpr std::size_t most_inherited_values = 50'000;
constexpr std::size_t letters_of_a_value = 50;

/// The panels or layers that `keys` spells out; none if it names columns, or lacks the key.
std::span<const Node> parts_under(const Node& keys, const char* key) {
    const Node* node = keys.is_map() ? keys.find(key) : nullptr;
    if (node == nullptr) return {};
    if (node->is_map()) return {node, 1};
    if (!node->children.empty() && node->children.front().is_map()) return node->children;
    return {};
}

/// How many values a figure, panel or layer has, beside those of its own panels and layers.
std::size_t values_in(const Node& node, bool has_parts) {
    if (node.children.size() > most_items_of_key) {
        node.fail(
            fmt::format("{} has {}, but a figure takes at most {}. Shorten it; a filter can be a range, such "
                        "as {{from: 1, to: 24}}.",
                        node.key, counted(node.children.size(), "item"), with_commas(most_items_of_key)));
    }
    std::size_t count = 1 + node.scalar.size() / letters_of_a_value;
    for (const Node& child : node.children) {
        const bool is_part = has_parts && (child.key == "panels" || child.key == "layers") &&
                             !parts_under(node, child.key.c_str()).empty();
        if (!is_part) count += values_in(child, false);
    }
    return count;
}

/// Gives the number of its layers.
std::size_t check_written_size(const Node& figure) {
    const Node bare;
    const auto or_one = [&](std::span<const Node> parts) {
        return parts.empty() ? std::span(&bare, 1) : parts;
    };
    const auto panels = or_one(parts_under(figure, "panels"));
    const auto layers_of = [&](const Node& panel) {
        const auto own = parts_under(panel, "layers");
        return own.empty() ? or_one(parts_under(figure, "layers")) : own;
    };
    std::size_t layers = 0;
    for (const Node& panel : panels) layers += layers_of(panel).size();
    if (layers > most_layers_in_figure) {
        figure.fail(fmt::format(
            "this figure has {} in {}, but the limit is {} in all. Split it into several figures.",
            counted(layers, "layer"), counted(panels.size(), "panel"), most_layers_in_figure));
    }
    std::size_t values = layers * values_in(figure, true);
    for (const Node& panel : panels) {
        values += layers_of(panel).size() * values_in(panel, true);
        for (const Node& layer : layers_of(panel)) values += values_in(layer, false);
    }
    if (values > most_inherited_values) {
        figure.fail(
            fmt::format("with the keys that its layers inherit, this figure is over the limit of {} values. "
                        "Move long lists and texts into the layers that need them.",
                        with_commas(most_inherited_values)));
    }
    return layers;
}

/// The combinations of the fields' swept values that pass the layer's filters, up to `most`.
std::size_t combinations(const std::vector<Field>& fields, const LayerSpec& layer, const Study& study,
                         std::size_t most) {
    std::size_t count = 1;
    for (const Axis& axis : study.axes) {
        if (!layer.file.empty() || std::ranges::count(fields, axis.name, &Field::name) == 0) continue;
        std::size_t kept = 0;
        for (std::size_t i = 0; i < axis.values.size() && kept < most; ++i) {
            kept += std::ranges::all_of(layer.filters, [&](const Filter& filter) {
                return filter.field.name != axis.name || filter.keeps(to_text(axis.values[i]));
            });
        }
        count = std::min(count * kept, most);
    }
    return count;
}

}  // namespace

void check_written_sizes(const Job& job) {
    std::size_t layers = 0;
    for (const Study& study : job.studies) {
        if (!study.figures) continue;
        for (const Node& figure : study.figures->children) {
            layers += check_written_size(figure);
            if (layers <= most_layers_in_job) continue;
            figure.fail(
                fmt::format("with this figure, the job is over the limit of {} layers. Draw fewer figures.",
                            with_commas(most_layers_in_job)));
        }
    }
}

void check_drawn_size(const FigureSpec& figure, const Job& job) {
    std::size_t panels = 0;
    std::size_t curves = 0;
    for (const PanelSpec& panel : figure.panels) {
        std::size_t copies = 1;
        std::size_t curves_in_each = panel.blank.marks.size();
        for (const LayerSpec& layer : panel.layers) {
            const Study& study = job.studies[layer.study];
            copies = std::max(copies, combinations(layer.panels, layer, study, most_panels));
            curves_in_each +=
                layer.kind == Kind::heatmap
                    ? 1
                    : layer.measures.size() * combinations(layer.series, layer, study, most_series);
        }
        panels += copies;
        curves += copies * curves_in_each;
    }
    if (panels <= most_layers_in_figure && curves <= most_curves_in_figure) return;
    throw InputError(
        figure.where,
        fmt::format("the figure {} would have {} in {}, but the limits are {} curves and {} panels. "
                    "Pick fewer values with `where`, or split it into several figures.",
                    figure.blank.name, counted(curves, "curve"), counted(panels, "panel"),
                    with_commas(most_curves_in_figure), most_layers_in_figure));
}

}  // namespace meritsweep::figures
