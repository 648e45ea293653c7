#include "report/figures/sought.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <tuple>

#include "core/names.hpp"
#include "core/text.hpp"
#include "report/figures/read_layer.hpp"

namespace meritsweep::figures {
namespace {

using Prospect = Sought::Prospect;

const SampledParameter* sampled_as(const Field& field, const LayerSpec& layer, const Study& study) {
    if (!study.sample || !layer.file.empty()) return nullptr;
    const auto found = std::ranges::find(study.sample->parameters, field.name, &SampledParameter::name);
    return found == study.sample->parameters.end() ? nullptr : &*found;
}

Texts as_texts(const std::vector<Value>& values) {
    Texts texts(values.size());
    std::ranges::transform(values, texts.begin(), [](const Value& value) { return to_text(value); });
    return texts;
}

/// All the values that a field can have; none if only the rows will show.
Texts possible_values(const Field& field, const LayerSpec& layer, const Study& study) {
    if (!layer.file.empty()) return {};
    if (std::ranges::count(layer.table.columns, field.name, &Column::name) == 0) return {field.constant};
    if (const auto axis = std::ranges::find(study.axes, field.name, &Axis::name); axis != study.axes.end())
        return as_texts(axis->values);
    const SampledParameter* sampled = sampled_as(field, layer, study);
    return sampled != nullptr ? as_texts(sampled->values) : field.choices;
}

/// Why no draw from a range can pass the filter; empty if one may.
std::string cause_in_draws(const Filter& filter, const SampledParameter& drawn) {
    const bool bounded = drawn.distribution != "normal";
    const Range span{bounded ? std::max(drawn.low, drawn.arguments.front()) : drawn.low,
                     bounded ? std::min(drawn.high, drawn.arguments.back()) : drawn.high};
    const auto number = filter.values.empty() ? std::nullopt : parse_number(filter.values.front());
    const bool may_pass =
        filter.values.empty()
            ? filter.range.low <= span.high && filter.range.high >= span.low
            : number && span.contains(*number) && (!drawn.whole || is_exactly_whole(*number));
    return may_pass ? "" : fmt::format("the distribution of {} never gives that.", drawn.name);
}

std::string cause_among(const Filter& filter, const std::string& text, const Texts& possible) {
    if (std::ranges::any_of(possible, [&](const std::string& value) { return filter.keeps(value); }))
        return "";
    const std::string& name = filter.field.name;
    if (possible.size() == 1)
        return possible[0].empty() ? name + " is not set."
                                   : fmt::format("{} is always {}.", name, possible[0]);
    if (!text.empty() && !parse_number(text)) return name + " is never that." + suggestion(text, possible);
    return fmt::format("{} is never that.{}", name,
                       possible.size() > 12 ? "" : " It is " + one_of(possible) + ".");
}

std::string range_wording(const Range& range) {
    const std::string text = describe(range);
    return text.substr(text.find(' ', 2) + 1);  // Without "a number".
}

bool is_column_or_filter(const std::string& text, const Study& study, const LayerSpec& layer) {
    const auto is_in = [&](const Filter& filter) {
        return std::ranges::count(filter.values, text) > 0 || text.starts_with(filter.field.name + " = ");
    };
    const auto is_drawn = [&](const Measure& measure) { return measure.value.name == text; };
    return text == study.name || find_parameter(study, text) != nullptr ||
           std::ranges::count(layer.table.columns, text, &Column::name) > 0 ||
           std::ranges::any_of(layer.measures, is_drawn) || std::ranges::any_of(layer.filters, is_in);
}

/// One setting, as each of the layers under it seeks it.
struct SharedSetting {
    std::size_t figure;  ///< The first that has it.
    std::vector<const Sought*> in_layers;

    FigureWarning warning(const std::vector<FigureSpec>& figures, const std::string& cause) const {
        const Sought& first = *in_layers.front();
        return {
            figure, first.where,
            fmt::format("in the figure {}, {}, but {}", figures[figure].blank.name, first.wording, cause)};
    }
};

/// A setting does its work if one of the figure's layers has what it names. Labels are often one glossary
/// that several figures share by an anchor, so for them any figure will do.
std::vector<SharedSetting> by_setting(const std::vector<FigureSpec>& figures) {
    std::map<std::tuple<std::size_t, int, std::string>, std::size_t> places;
    std::vector<SharedSetting> settings;
    for (std::size_t f = 0; f < figures.size(); ++f) {
        for (const auto& panel : figures[f].panels) {
            for (const auto& layer : panel.layers) {
                for (const Sought& sought : layer.sought) {
                    const auto [place, is_new] = places.try_emplace(
                        {sought.is_label ? 0 : f, sought.where.line, sought.wording}, settings.size());
                    if (is_new) settings.push_back({f});
                    settings[place->second].in_layers.push_back(&sought);
                }
            }
        }
    }
    return settings;
}

bool is_impossible(const Sought* sought) {
    return sought->prospect == Prospect::impossible;
}

}  // namespace

void seek_filter(const Node& entry, const Filter& filter, const Study& study, LayerSpec& layer) {
    const Texts possible = possible_values(filter.field, layer, study);
    const SampledParameter* drawn = sampled_as(filter.field, layer, study);
    const auto seek = [&](const std::string& text, const std::string& wording, const Filter& rows) {
        std::string cause = !possible.empty()  ? cause_among(rows, text, possible)
                            : drawn != nullptr ? cause_in_draws(rows, *drawn)
                                               : "";
        // To exclude what might have come, such as failed points, is no mistake.
        const Prospect prospect = !cause.empty()                         ? Prospect::impossible
                                  : filter.excludes && !possible.empty() ? Prospect::certain
                                                                         : Prospect::open;
        layer.sought.push_back({entry.where, fmt::format("where has {}: {}", entry.key, wording), text,
                                prospect, std::move(cause), rows});
    };
    if (filter.values.empty()) return seek("", range_wording(filter.range), filter);
    for (const auto& text : (filter.excludes ? entry.at("not") : entry).texts())
        seek(text, filter.excludes ? "not " + text : text, {filter.field, spellings_in_tables(text)});
}

void seek_label(const Node& entry, const Study& study, LayerSpec& layer) {
    Sought sought{entry.where, "labels has " + entry.key, entry.key, Prospect::impossible};
    sought.is_label = true;
    auto shown = joined({layer.series, layer.panels});
    if (layer.x) shown.push_back(*layer.x);
    Texts known = joined({names_of(shown), names_of(layer.table.columns)});
    for (const Field& field : shown) {
        const Texts possible = possible_values(field, layer, study);
        const bool is_plain_x = layer.x && &field == &shown.back() && field.type != ColumnType::text;
        if (possible.empty() && (!is_plain_x || !layer.file.empty())) sought.prospect = Prospect::open;
        known.insert(known.end(), possible.begin(), possible.end());
    }
    if (std::ranges::count(known, entry.key) > 0 || is_column_or_filter(entry.key, study, layer)) {
        sought.prospect = Prospect::certain;
    } else {
        sought.cause = "it shows no such column or value." +
                       (nearest(entry.key, known) ? suggestion(entry.key, known) : "");
    }
    layer.sought.push_back(std::move(sought));
}

void seek_variation(const std::string& key, const std::string& parameter, const Location& where,
                    const Study& study, LayerSpec& layer) {
    const bool in_table =
        !layer.file.empty() || std::ranges::count(layer.table.columns, parameter, &Column::name) > 0;
    layer.sought.push_back(
        {where, fmt::format("{} has {}", key, parameter), parameter,
         in_table ? Prospect::certain : Prospect::impossible,
         is_swept(study, parameter)
             ? fmt::format("the table {} does not depend on that parameter.", layer.table.name)
             : "that parameter is not swept."});
}

void seek_use(const Node* key, bool is_used, const std::string& cause, LayerSpec& layer) {
    if (key != nullptr)
        layer.sought.push_back({key->where, key->key + " is set", "",
                                is_used ? Prospect::certain : Prospect::impossible, cause});
}

void seek_placeholders(const Node& label, LayerSpec& layer) {
    const Texts known = joined({names_of(layer.series), {"y"}});
    const Texts parts = split(label.text_or_empty(), '{');
    for (std::size_t i = 1; i < parts.size(); ++i) {
        const std::size_t end = parts[i].find('}');
        if (end == std::string::npos) continue;
        const std::string name = parts[i].substr(0, end);
        layer.sought.push_back(
            {label.where, "label has {" + name + "}", name,
             std::ranges::count(known, name) > 0 ? Prospect::certain : Prospect::impossible,
             "series has no such column." + suggestion(name, known)});
    }
}

std::vector<FigureWarning> impossible_settings(const std::vector<FigureSpec>& figures) {
    std::vector<FigureWarning> warnings;
    for (const auto& setting : by_setting(figures)) {
        if (std::ranges::all_of(setting.in_layers, is_impossible))
            warnings.push_back(setting.warning(figures, setting.in_layers.front()->cause));
    }
    return warnings;
}

std::vector<FigureWarning> unmet_settings(const std::vector<FigureSpec>& figures,
                                          const std::vector<Miss>& misses) {
    std::map<const Sought*, std::string> causes;
    for (const Miss& miss : misses) causes.emplace(miss.sought, miss.cause);
    const auto is_met = [&](const Sought* sought) { return !causes.contains(sought); };
    std::vector<FigureWarning> warnings;
    for (auto& setting : by_setting(figures)) {
        std::erase_if(setting.in_layers, is_impossible);
        if (setting.in_layers.empty() || std::ranges::any_of(setting.in_layers, is_met)) continue;
        warnings.push_back(setting.warning(figures, causes.at(setting.in_layers.front())));
    }
    return warnings;
}

}  // namespace meritsweep::figures
