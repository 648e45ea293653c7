#include "report/figures/read_layer.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "analysis/analysis.hpp"
#include "core/names.hpp"
#include "core/text.hpp"
#include "report/figures/sought.hpp"

namespace meritsweep::figures {
namespace {

constexpr std::size_t default_bins = 20;

std::vector<std::string> kind_names() {
    return {"line", "points", "bar", "step", "step_after", "area", "heatmap", "duration", "histogram"};
}

std::vector<std::string> aggregate_names() {
    return {"mean", "sum", "min", "max", "none"};
}

template <class Enum>
Enum chosen(const Node& node, const std::vector<std::string>& names) {
    return static_cast<Enum>(node.position_among(names));
}

/// The items of a key that may be absent or `[]`.
std::vector<Node> items_of(const Node* node) {
    if (node == nullptr || (node->is_list() && node->children.empty())) return {};
    return node->items();
}

std::size_t find_study(const Node& name, const Job& job) {
    if (job.studies.front().name.empty()) name.fail("study names one of `studies:`, but this job has none.");
    const auto exact = std::ranges::find(job.studies, name.scalar, &Study::name);
    if (exact != job.studies.end()) return static_cast<std::size_t>(exact - job.studies.begin());
    return name.position_among(names_of(job.studies));
}

TableSpec find_table(const Node* name, const Study& study) {
    std::vector<TableSpec> tables{summary_layout(study)};
    if (name == nullptr) return tables.front();
    for (const auto& model : study.models) {
        for (const auto& table : model.tables) tables.push_back(table_layout(study, model, table));
    }
    for (auto& table : analysis_layouts(study)) tables.push_back(std::move(table));
    return tables[name->position_among(names_of(tables))];
}

bool is_sampled(const Study& study, std::string_view name) {
    return study.sample && std::ranges::count(study.sample->parameters, name, &SampledParameter::name) > 0;
}

bool is_drawn_from_range(const Study& study, std::string_view name) {
    return study.sample && std::ranges::any_of(study.sample->parameters, [&](const SampledParameter& drawn) {
               return drawn.name == name && drawn.values.empty() && !drawn.whole;
           });
}

class LayerReader {
public:
    LayerReader(const Scope& scope, const Study& study, LayerSpec& layer)
        : scope_(scope), study_(study), layer_(layer) {}

    void read(const Node* panels) {
        for (const Node* entry : scope_.merged("labels")) layer_.labels[entry->key] = entry->text();
        read_kind();
        read_values();
        if (layer_.kind != Kind::heatmap) layer_.series = varying_fields(scope_.find("series"));
        layer_.panels = varying_fields(panels);
        for (const Node* entry : scope_.merged("where")) read_filter(*entry);
        read_treatment();
        hold_unused_parameters();
        for (const Node* entry : scope_.merged("labels")) seek_label(*entry, study_, layer_);
        layer_.reference = scope_.flag("reference");
        if (const Node* label = scope_.find("label")) {
            check_placeholders(*label, layer_, layer_.series);
            seek_placeholders(*label, layer_);
            layer_.label = label->text_or_empty();
        }
        seek_use(scope_.find("x"), layer_.kind != Kind::duration, "a duration curve takes none.", layer_);
        const bool has_z = layer_.kind == Kind::heatmap;
        const Node* log = scope_.find("log");
        const bool logs_z =
            std::ranges::any_of(items_of(log), [](const Node& axis) { return axis.scalar == "z"; });
        for (const Node* key : {scope_.find("z_label"), scope_.find("z_range"), logs_z ? log : nullptr})
            seek_use(key, has_z, "only a heat map has a z.", layer_);
    }

private:
    bool in_table(std::string_view name) const {
        return std::ranges::count(layer_.table.columns, name, &Column::name) > 0;
    }

    /// A swept parameter that the table's model does not read changes nothing in the table.
    bool is_irrelevant(std::string_view name) const {
        return layer_.file.empty() && !in_table(name) && is_swept(study_, name);
    }

    Field field(const std::string& name, const Node& at) const {
        const auto& columns = layer_.table.columns;
        Field found;
        const auto* parameter = find_parameter(study_, name);
        if (in_table(name)) {
            found = {*std::ranges::find(columns, name, &Column::name)};
        } else if (!layer_.file.empty()) {
            const auto known = summary_layout(study_).columns;
            const auto namesake = std::ranges::find(known, name, &Column::name);
            found = {namesake == known.end() ? Column{name} : *namesake};
        } else if (parameter != nullptr && !is_swept(study_, name)) {
            const auto set = std::ranges::find(study_.settings, name, &Setting::name);
            found = {{name, parameter->label, parameter->unit},
                     to_text(set == study_.settings.end() ? parameter->default_value : set->value)};
        } else {
            at.fail(fmt::format("the table {} has no column {}{}.{}", layer_.table.name, name,
                                parameter != nullptr ? ", since its model does not read that parameter" : "",
                                suggestion(name, names_of(columns))));
        }
        if (const auto own = layer_.labels.find(name); own != layer_.labels.end()) found.label = own->second;
        if (found.label.empty()) found.label = name;
        return found;
    }

    Field field(const Node& name) const { return field(name.text(), name); }

    std::vector<Field> varying_fields(const Node* names) {
        std::vector<Field> fields;
        for (const auto& name : items_of(names)) {
            if (is_swept(study_, name.text()))
                seek_variation(name.key, name.text(), name.where, study_, layer_);
            if (!is_irrelevant(name.text())) fields.push_back(field(name));
        }
        return fields;
    }

    const Node& needed(const std::string& key) const {
        const Node* node = scope_.find(key);
        if (node == nullptr) {
            scope_.maps.back()->fail(fmt::format("a figure of the kind {} needs the key {}, naming a column.",
                                                 kind_names()[static_cast<std::size_t>(layer_.kind)], key));
        }
        return *node;
    }

    void read_kind() {
        if (const Node* kind = scope_.find("kind")) {
            layer_.kind = chosen<Kind>(*kind, kind_names());
            return;
        }
        const std::string& x = needed("x").text();
        const bool is_result = layer_.table.name == "summary" && find_parameter(study_, x) == nullptr;
        const bool combines = scope_.find("bins") != nullptr || scope_.find("over") != nullptr;
        if ((is_sampled(study_, x) || is_result) && !combines) layer_.kind = Kind::points;
        layer_.bars_if_text = layer_.kind == Kind::line;
    }

    void read_values() {
        if (layer_.kind != Kind::duration) layer_.x = field(needed("x"));
        if (layer_.kind == Kind::heatmap) {
            layer_.series = {field(needed("y"))};
            if (is_drawn_from_range(study_, needed("y").text()))
                needed("y").fail(
                    "a heat map has a row for each y, but this one is sampled. Sweep it over a grid.");
            layer_.measures = {{field(needed("z"))}};
            return;
        }
        if (const Node* z = scope_.maps.back()->find("z"))
            z->fail("z belongs to a heat map: add `kind: heatmap`.");
        for (const auto& name : needed(layer_.kind == Kind::histogram ? "x" : "y").items()) {
            layer_.measures.push_back({field(name)});
        }
        read_interval("low", &Measure::low);
        read_interval("high", &Measure::high);
        read_interval("error", &Measure::error);
        const Measure& first = layer_.measures.front();
        if (first.low.has_value() != first.high.has_value() || (first.low && first.error)) {
            needed(first.low ? "low" : "high")
                .fail("an interval takes both low and high, or else error alone.");
        }
    }

    void read_interval(const std::string& key, std::optional<Field> Measure::*end) {
        const auto names = items_of(scope_.find(key));
        if (!names.empty() && names.size() != layer_.measures.size()) {
            needed(key).fail(fmt::format("{} names {}, but it needs one for each of the {} in y.", key,
                                         counted(names.size(), "column"), layer_.measures.size()));
        }
        for (std::size_t i = 0; i < names.size(); ++i) layer_.measures[i].*end = field(names[i]);
    }

    void read_filter(const Node& entry) {
        if (entry.is_scalar() && entry.scalar == "any") return;
        if (is_swept(study_, entry.key)) seek_variation("where", entry.key, entry.where, study_, layer_);
        if (is_irrelevant(entry.key)) return;
        Filter filter{field(entry.key, entry)};
        const Node* values = &entry;
        if (entry.is_map()) {
            entry.allow_keys({"from", "to", "not"});
            values = entry.find("not");
            filter.excludes = values != nullptr;
            if (entry.children.empty() || (filter.excludes && entry.children.size() > 1)) {
                entry.fail(fmt::format("the filter on {} takes from and to, or else not.", entry.key));
            }
            if (const Node* from = entry.find("from")) filter.range.low = from->number();
            if (const Node* to = entry.find("to")) filter.range.high = to->number(at_least(filter.range.low));
        }
        for (const auto& text : values != nullptr ? values->texts() : Texts())
            filter.values = joined({filter.values, spellings_in_tables(text)});
        const auto axis = std::ranges::find(study_.axes, entry.key, &Axis::name);
        if (axis != study_.axes.end() && layer_.file.empty() &&
            std::ranges::none_of(axis->values, [&](const Value& v) { return filter.keeps(to_text(v)); })) {
            entry.fail(fmt::format("this filter keeps none of the values that {} is swept over ({} to {}).",
                                   entry.key, to_text(axis->values.front()), to_text(axis->values.back())));
        }
        seek_filter(entry, filter, study_, layer_);
        layer_.filters.push_back(std::move(filter));
    }

    void read_treatment() {
        if (const Node* how = scope_.find("aggregate")) {
            layer_.aggregate = chosen<Aggregate>(*how, aggregate_names());
            if (layer_.aggregate == Aggregate::none &&
                (is_filled(layer_.kind) || layer_.kind == Kind::heatmap)) {
                how->fail("`aggregate: none` is for lines and steps. Expected mean, sum, min or max.");
            }
        }
        if (const Node* bins = scope_.find("bins")) {
            layer_.bins = static_cast<std::size_t>(bins->whole(at_least(2).up_to(1000)));
        } else if (layer_.kind == Kind::histogram || (layer_.x && is_sampled(study_, layer_.x->name))) {
            layer_.bins = default_bins;
        }
        if (const Node* rows = scope_.find("at_most")) {
            layer_.at_most = static_cast<std::uint64_t>(rows->whole(at_least(1)));
        }
        layer_.spread = scope_.flag("spread");
        const Node* fit = scope_.find("fit");
        layer_.fit = fit != nullptr && fit->choice({"line", "none"}) == "line" && layer_.kind == Kind::points;
        if (!layer_.fit && fit != nullptr && fit->scalar == "line" &&
            scope_.maps.back()->find("fit") == fit) {
            fit->fail("fit draws a line through points: add `kind: points`.");
        }
    }

    void hold_unused_parameters() {
        std::vector<std::string> free;
        for (const auto& name : items_of(scope_.find("over"))) {
            if (name.text() != "all" && find_parameter(study_, name.text()) == nullptr) {
                name.fail(fmt::format("over takes all, or swept parameters, but not {}.{}", name.text(),
                                      suggestion(name.text(), swept_parameters(study_))));
            }
            if (name.text() != "all") seek_variation("over", name.text(), name.where, study_, layer_);
            free.push_back(name.text());
        }
        if (layer_.kind == Kind::points || layer_.kind == Kind::histogram) return;
        if (std::ranges::count(free, "all") > 0) return;
        if (layer_.x) free.push_back(layer_.x->name);
        for (const auto& axis : study_.axes) {
            const bool shown = has_field(layer_.series, axis.name) || has_field(layer_.panels, axis.name);
            if (in_table(axis.name) && !shown && std::ranges::count(free, axis.name) == 0) hold(axis);
        }
    }

    bool draws_column_for(const std::string& parameter) const {
        return std::ranges::any_of(layer_.measures, [&](const Measure& measure) {
            return measure.value.only_with.parameter == parameter;
        });
    }

    void hold(const Axis& axis) {
        const Value& usual = find_parameter(study_, axis.name)->default_value;
        std::vector<const Value*> allowed;
        bool allows_usual = false;
        bool is_narrowed = false;
        for (const Value& value : axis.values) {
            const auto rejects = [&](const Filter& filter) {
                return filter.field.name == axis.name && !filter.keeps(to_text(value));
            };
            if (std::ranges::any_of(layer_.filters, rejects)) continue;
            // A column that is there only for a parameter, such as a merger's effect, shows nothing without
            // it.
            if (draws_column_for(axis.name) && is_empty(usual) &&
                (is_empty(value) || same_name(to_text(value), "none"))) {
                is_narrowed = true;
                continue;
            }
            allowed.push_back(&value);
            allows_usual |= value == usual;
        }
        if (allowed.size() < (is_narrowed ? 1U : 2U)) return;
        const std::size_t middle =
            std::holds_alternative<double>(*allowed.front()) ? (allowed.size() - 1) / 2 : 0;
        layer_.held.push_back({axis.name, *allowed.front(), allows_usual ? usual : *allowed[middle]});
    }

    const Scope& scope_;
    const Study& study_;
    LayerSpec& layer_;
};

}  // namespace

bool Filter::keeps(std::string_view cell) const {
    if (!values.empty()) return find_name(values, cell).has_value() != excludes;
    const auto number = parse_number(cell);
    return number && range.contains(*number);
}

const Node* Scope::find(std::string_view key) const {
    for (auto map = maps.rbegin(); map != maps.rend(); ++map) {
        if (const Node* entry = (*map)->find(key)) return entry;
    }
    return nullptr;
}

std::vector<const Node*> Scope::merged(std::string_view key) const {
    std::vector<const Node*> entries;
    for (const Node* map : maps) {
        const Node* own = map->find(key);
        if (own == nullptr) continue;
        for (const auto& entry : own->entries()) {
            std::erase_if(entries, [&](const Node* outer) { return outer->key == entry.key; });
            entries.push_back(&entry);
        }
    }
    return entries;
}

bool Scope::flag(std::string_view key, bool otherwise) const {
    const Node* entry = find(key);
    return entry != nullptr ? entry->flag() : otherwise;
}

Scope Scope::with(const Node& map) const {
    Scope inner = *this;
    inner.maps.push_back(&map);
    return inner;
}

const std::vector<std::string>& layer_keys() {
    static const std::vector<std::string> keys{"study",  "table",  "file",      "kind", "x",    "y",
                                               "z",      "series", "where",     "low",  "high", "error",
                                               "label",  "labels", "reference", "fit",  "over", "aggregate",
                                               "spread", "bins",   "at_most"};
    return keys;
}

LayerSpec read_layer(const Scope& scope, const Node* panels, std::size_t study, const Job& job) {
    LayerSpec layer{.study = study};
    if (const Node* name = scope.find("study")) layer.study = find_study(*name, job);
    const auto source = std::find_if(scope.maps.rbegin(), scope.maps.rend(), [](const Node* map) {
        return map->find("table") != nullptr || map->find("file") != nullptr;
    });
    if (const Node* file = source == scope.maps.rend() ? nullptr : (*source)->find("file")) {
        if ((*source)->find("table") != nullptr)
            file->fail("a layer draws either a table or a file. Keep one.");
        layer.file = file->text();
        layer.table = {"the file " + layer.file};
    } else {
        layer.table = find_table(scope.find("table"), job.studies[layer.study]);
    }
    LayerReader(scope, job.studies[layer.study], layer).read(panels);
    return layer;
}

void check_placeholders(const Node& text, const LayerSpec& layer, const std::vector<Field>& fields) {
    for (const auto& column : layer.table.columns) {
        const std::string placeholder = "{" + column.name + "}";
        if (text.text_or_empty().find(placeholder) == std::string::npos || has_field(fields, column.name))
            continue;
        text.fail(fmt::format("{} has {}, but {} is not in {}.", text.key, placeholder, column.name,
                              text.key == "label" ? "series" : "panels"));
    }
}

std::vector<std::string> spellings_in_tables(const std::string& text) {
    const auto number = parse_number(text);
    if (number && format_number(*number) != text) return {text, format_number(*number)};
    return {text};
}

bool has_field(const std::vector<Field>& fields, std::string_view name) {
    return std::ranges::count(fields, name, &Field::name) > 0;
}

bool is_swept(const Study& study, std::string_view name) {
    return is_sampled(study, name) || std::ranges::count(study.axes, name, &Axis::name) > 0;
}

}  // namespace meritsweep::figures
