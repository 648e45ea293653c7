#include "run/read_study.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/text.hpp"
#include "models/catalogue.hpp"
#include "plan/read_sample.hpp"
#include "run/parameter_values.hpp"

namespace meritsweep {
namespace {

constexpr std::uint64_t most_points = 1'000'000'000;

const std::vector<Node>& entries_of(const Node& keys, const char* name) {
    static const std::vector<Node> none;
    const Node* map = keys.find(name);
    return map == nullptr || map->kind == Node::Kind::empty ? none : map->entries();
}

std::vector<ModelSpec> read_models(const Node& node) {
    std::vector<std::string> names;
    for (const auto& model : all_models()) names.push_back(model.spec.name);
    std::vector<ModelSpec> models;
    for (const auto& item : node.items()) {
        const ModelDefinition* model = find_model(item.text());
        if (model == nullptr)
            item.fail(fmt::format("unknown model {}.{}", item.text(), suggestion(item.text(), names)));
        if (std::ranges::count(models, item.text(), &ModelSpec::name) > 0) {
            item.fail(fmt::format("the model {} is listed twice.", item.text()));
        }
        models.push_back(model->spec);
    }
    return models;
}

void read_sampled(const Node& node, Study& study, Inputs& inputs) {
    std::vector<ParameterSpec> known;
    for (const auto& model : study.models) {
        for (const auto& spec : model.parameters) {
            const auto earlier = std::ranges::find(known, spec.name, &ParameterSpec::name);
            if (earlier == known.end()) {
                known.push_back(spec);
            } else {
                std::erase_if(earlier->choices, [&](const std::string& choice) {
                    return std::ranges::count(spec.choices, choice) == 0;
                });
            }
        }
    }
    const auto seed = std::ranges::find(study.settings, "seed", &Setting::name);
    study.sample = read_sample(
        node, known,
        seed == study.settings.end() ? 1 : static_cast<std::uint64_t>(std::get<double>(seed->value)), inputs);
    for (const auto& sampled : study.sample->parameters) {
        const bool is_set = std::ranges::count(study.settings, sampled.name, &Setting::name) > 0;
        if (is_set || std::ranges::count(study.axes, sampled.name, &Axis::name) > 0) {
            node.fail(fmt::format("{} is both sampled and {}. Keep one of the two.", sampled.name,
                                  is_set ? "set" : "swept"));
        }
    }
}

void read_parameters(const Node& keys, Study& study, Inputs& inputs) {
    for (const auto& entry : entries_of(keys, "set"))
        study.settings.push_back(read_setting(entry, study.models));
    for (const auto& entry : entries_of(keys, "sweep")) {
        if (std::ranges::count(study.settings, entry.key, &Setting::name) > 0) {
            entry.fail(fmt::format("{} is both set and swept. Keep one of the two.", entry.key));
        }
        study.axes.push_back(read_axis(entry, study.models));
        if (find_parameter(study, entry.key) != nullptr) continue;
        study.unread.push_back(*declarations_of(entry, {}).front());
        inputs.warn(
            entry.where,
            fmt::format(
                "{} is swept, but none of the models reads it, so its points all have the same results.",
                entry.key));
    }
    if (const Node* sample = keys.find("sample")) read_sampled(*sample, study, inputs);
    if (Grid(study).size() > most_points) {
        keys.at(study.axes.empty() ? "sample" : "sweep")
            .fail(fmt::format("this grid has more than {} points, the most that a study may have. Use "
                              "sample: for many parameters.",
                              with_commas(most_points)));
    }
}

void read_minimise(const Node& node, Study& study) {
    if (node.is_map()) node.allow_keys({"columns", "by"});
    std::vector<std::string> headlines;
    for (const auto& model : study.models) {
        for (const auto& column : model.headlines) headlines.push_back(column.name);
    }
    for (const auto& item : (node.is_map() ? node.at("columns") : node).items())
        study.minimise.push_back(item.choice(headlines));
    if (const Node* by = node.is_map() ? node.find("by") : nullptr) {
        for (const auto& item : by->items())
            study.minimise_by.push_back(item.choice(swept_parameters(study)));
    }
}

/// A table that the top level lists for all studies may be one that only some of them can write.
void check_derived_table(const Node& item, const Study& study, bool inherited, const ReportRules& rules) {
    const std::string& name = item.text();
    if (name == "summary" || std::ranges::count(rules.derived_layouts(study), name, &TableSpec::name) > 0)
        return;
    const auto derived = std::ranges::find(rules.derived_tables, name, &TableSpec::name);
    if (derived != rules.derived_tables.end() && inherited) return;
    if (derived != rules.derived_tables.end())
        item.fail(fmt::format("this job cannot write {}. {}", name, derived->help));
    std::vector<std::string> names{"summary"};
    for (const auto& model : all_models()) {
        const bool in_job = std::ranges::count(study.models, model.spec.name, &ModelSpec::name) > 0;
        for (const auto& table : model.spec.tables) {
            if (table.name == name && inherited) return;
            if (table.name == name)
                item.fail(fmt::format("the table {} needs {} among the models.", name, model.spec.name));
            if (in_job) names.push_back(table.name);
        }
    }
    item.fail(fmt::format("unknown table {}.{}", name, suggestion(name, names)));
}

void read_tables(const Node* node, bool inherited, Study& study, const ReportRules& rules) {
    const auto listed = node != nullptr ? node->texts() : std::vector<std::string>{};
    for (const auto& model : study.models) {
        for (const auto& table : model.tables) {
            if (node != nullptr ? std::ranges::count(listed, table.name) > 0 : !table.on_request)
                study.tables.push_back(table.name);
        }
    }
    if (node == nullptr) return;
    for (const auto& item : node->items()) {
        if (std::ranges::count(study.tables, item.text()) == 0)
            check_derived_table(item, study, inherited, rules);
    }
}

}  // namespace

Study read_study(StudyKeys& source, const std::vector<Node>& overrides, Inputs& inputs,
                 const ReportRules& rules) {
    Node& keys = source.keys;
    Study study{.name = source.name, .models = read_models(keys.at("models"))};
    for (const auto& value : overrides) {
        const bool takes_list = declarations_of(value, study.models).front()->kind == ParameterKind::list;
        const bool is_read = find_parameter(study, value.key) != nullptr;
        if (is_read || source.name.empty()) {
            override_parameter(keys, value, !takes_list && (value.is_list() || value.is_map()));
        } else if (value.key == "seed" && value.is_scalar()) {
            override_parameter(keys, value, false);  // for a sample
        }
    }
    if (const Node* title = keys.find("title")) study.title = title->text();
    read_parameters(keys, study, inputs);
    if (const Node* minimise = keys.find("minimise")) read_minimise(*minimise, study);
    read_tables(keys.find("tables"), source.inherits_tables, study, rules);
    return study;
}

}  // namespace meritsweep
