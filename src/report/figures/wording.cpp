#include "report/figures/wording.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "core/text.hpp"

namespace meritsweep::figures {
namespace {

std::string replaced(std::string text, const std::string& from, const std::string& to) {
    for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
        text.replace(at, from.size(), to);
    }
    return text;
}

std::string capitalised(std::string text) {
    if (!text.empty()) text[0] = static_cast<char>(std::toupper(static_cast<unsigned char>(text[0])));
    return text;
}

/// The words at the end, or else at the start, that all the labels have.
std::string shared_words(const std::vector<std::string>& labels) {
    for (const bool from_end : {true, false}) {
        std::vector<std::string> shared;
        for (std::size_t i = 0; i < labels.size(); ++i) {
            auto words = split(replaced(labels[i], ",", ""), ' ');
            if (from_end) std::ranges::reverse(words);
            if (i == 0) shared = words;
            shared.erase(std::ranges::mismatch(shared, words, {}, lower_case, lower_case).in1, shared.end());
        }
        // "Mean of the" and "of load" name nothing.
        const std::vector<std::string> links{"of", "the", "in",    "at",   "to",
                                             "by", "per", "under", "with", "for"};
        while (!shared.empty() && std::ranges::count(links, shared.back()) > 0) shared.pop_back();
        if (from_end) std::ranges::reverse(shared);
        if (!shared.empty()) return capitalised(join(shared, " "));
    }
    return "";
}

std::string listed(const std::vector<std::string>& parts) {
    if (parts.size() < 2) return join(parts, "");
    return join({parts.begin(), parts.end() - 1}, ", ") + " and " + parts.back();
}

}  // namespace

void add_once(std::vector<std::string>& texts, const std::string& text) {
    if (!text.empty() && std::ranges::count(texts, text) == 0) texts.push_back(text);
}

std::string axis_label(const std::vector<Column>& columns) {
    std::vector<std::string> labels;
    std::vector<std::string> units;
    for (const auto& column : columns) {
        add_once(labels, column.label);
        add_once(units, column.unit);
    }
    std::string label = labels.size() == 1 ? labels.front() : shared_words(labels);
    if (units.empty()) return label;
    std::string unit = join(units, "; ");
    if (label.empty()) return unit;
    return unit.starts_with('(') ? fmt::format("{}, {}", label, unit) : fmt::format("{} ({})", label, unit);
}

std::string relabelled(const LayerSpec& layer, const std::string& cell) {
    const auto own = layer.labels.find(cell);
    return own == layer.labels.end() ? cell : own->second;
}

std::string values_label(const LayerSpec& layer, const std::vector<Field>& fields,
                         const std::vector<std::string>& values, const std::string& pattern) {
    std::string filled = pattern;
    std::vector<std::string> parts;
    for (std::size_t i = 0; i < fields.size(); ++i) {
        const Field& field = fields[i];
        const std::string value = relabelled(layer, values[i]);
        filled = replaced(filled, "{" + field.name + "}", value);
        if (parse_number(value) || parse_flag(value)) {
            parts.push_back(
                fmt::format("{} = {}{}{}", field.label, value, field.unit.empty() ? "" : " ", field.unit));
        } else {
            parts.push_back(value.empty() ? field.label + " not set" : value);
        }
    }
    if (filled != pattern) return filled;
    // A pattern that names no column would make all the values look alike.
    if (!pattern.empty()) parts.insert(parts.begin(), pattern);
    return join(parts, ", ");
}

std::string curve_label(const PanelSpec& panel, const LayerSpec& layer,
                        const std::vector<std::string>& series, const Measure& measure) {
    const std::string& y = measure.value.label;
    const bool label_names_y = layer.label && layer.label->find("{y}") != std::string::npos;
    const bool layers_differ_in_y = std::ranges::any_of(
        panel.layers, [&](const LayerSpec& other) { return other.measures.front().value.label != y; });
    std::vector<std::string> parts;
    if (!layer.label && panel.layers.size() > 1) add_once(parts, layer.distinction);
    if (!label_names_y && (layer.measures.size() > 1 || (layers_differ_in_y && !layer.label)))
        add_once(parts, y);
    add_once(parts, values_label(layer, layer.series, series, replaced(layer.label.value_or(""), "{y}", y)));
    if (parts.empty() && !layer.label && panel.layers.size() > 1)
        return fmt::format("{} ({})", y, layer.table.name);
    return join(parts, ", ");
}

std::string default_caption(const FigureSpec& figure) {
    std::vector<std::string> values;
    std::vector<std::string> against;
    std::vector<std::string> by;
    for (const auto& panel : figure.panels) {
        for (const auto& layer : panel.layers) {
            for (const auto& measure : layer.measures) {
                std::string label = measure.value.label;
                if (layer.kind == Kind::duration) label += ", sorted";
                if (layer.kind == Kind::histogram) label += ", as a histogram";
                add_once(values, label);
            }
            if (layer.x && layer.kind != Kind::histogram) add_once(against, layer.x->name);
            for (const auto& field : layer.series)
                add_once(layer.kind == Kind::heatmap ? against : by, field.name);
            for (const auto& field : layer.panels) add_once(by, field.name);
        }
    }
    return listed(values) + (against.empty() ? "" : " against " + listed(against)) +
           (by.empty() ? "" : ", for each " + listed(by)) + ".";
}

std::string rounded(double number, int digits) {
    const double size = std::abs(number);
    if (size == 0) return "0";
    if (size < 1e-4 || size >= 1e15) return fmt::format("{:.{}g}", number, digits);
    const int decimals = std::max(0, digits - 1 - static_cast<int>(std::floor(std::log10(size))));
    std::string text = fmt::format("{:.{}f}", size, decimals);
    if (decimals > 0) text.erase(text.find_last_not_of('0') + 1);
    if (text.ends_with('.')) text.pop_back();
    const std::size_t point = std::min(text.find('.'), text.size());
    return (number < 0 ? "-" : "") + with_commas(std::stoull(text.substr(0, point))) + text.substr(point);
}

}  // namespace meritsweep::figures
