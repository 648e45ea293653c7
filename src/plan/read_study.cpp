#include "plan/read_study.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/fields.hpp"
#include "core/names.hpp"
#include "core/text.hpp"
#include "plan/grid.hpp"
#include "plan/parameter_values.hpp"
#include "plan/read_sample.hpp"

namespace meritsweep {
namespace {

constexpr std::uint64_t most_points = 1'000'000'000;

const std::vector<Node>& entries_of(const Node& keys, const char* name) {
    static const std::vector<Node> none;
    const Node* map = keys.find(name);
    return map == nullptr || map->kind == Node::Kind::empty ? none : map->entries();
}

std::vector<ModelSpec> read_models(const Node& node, const Catalogue& catalogue) {
    std::vector<ModelSpec> models;
    for (const auto& item : node.items()) {
        const ModelSpec& model = catalogue.model(item);
        if (find_name(names_of(models), model.name))
            item.fail(fmt::format("the model {} is listed twice.", model.name));
        models.push_back(model);
    }
    return models;
}

/// If the name is MODEL.NAME, that model no longer follows NAME.
void note_own_value(const std::string& name, Study& study) {
    for (auto& model : study.models) {
        if (local_name(model, name) != name) add_name(model.own_values, std::string(local_name(model, name)));
    }
}

void read_sampled(const Node& node, Study& study, Inputs& inputs) {
    std::vector<ParameterSpec> known;
    for (const auto& model : study.models) {
        for (const auto& spec : model.parameters) {
            known.push_back(spec);
            known.back().name = model.name + "." + spec.name;
            if (!follows(model, spec.name)) continue;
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
        note_own_value(sampled.name, study);
        const bool is_set = find_name(names_of(study.settings), sampled.name).has_value();
        if (is_set || find_name(names_of(study.axes), sampled.name)) {
            node.fail(fmt::format("{} is both sampled and {}. Keep one of the two.", sampled.name,
                                  is_set ? "set" : "swept"));
        }
    }
}

void read_grid(const Node& keys, const Catalogue& catalogue, Study& study) {
    for (const auto& entry : entries_of(keys, "set")) {
        if (find_name(names_of(study.settings), entry.key))
            entry.fail(fmt::format("{} is set twice, in two spellings. Keep one.", entry.key));
        study.settings.push_back(read_setting(entry, declarations_of(entry, study.models, catalogue)));
    }
    for (const auto& entry : entries_of(keys, "sweep")) {
        if (find_name(names_of(study.settings), entry.key))
            entry.fail(fmt::format("{} is both set and swept. Keep one of the two.", entry.key));
        if (find_name(names_of(study.axes), entry.key))
            entry.fail(fmt::format("{} is swept twice, in two spellings. Keep one.", entry.key));
        if (entry.key == system_axis && entry.is_map()) entry.fail("system must be a list of system files.");
        study.axes.push_back(read_axis(entry, entry.key == system_axis
                                                  ? std::vector{*find_parameter(study, entry.key)}
                                                  : declarations_of(entry, study.models, catalogue)));
    }
}

void drop_unfollowed_parameters(Study& study) {
    const Texts given = joined({names_of(study.settings), swept_parameters(study)});
    for (ModelSpec& model : study.models) {
        for (const auto& [name, condition] : model.followed_only_with) {
            const std::vector<ParameterSpec> own{*find_parameter(model.parameters, name)};
            const auto is_own_value = [&](const std::string& value) {
                return find_parameter(own, value) != nullptr;
            };
            const auto is_taken_by = [&](const std::string& value) {
                return std::ranges::any_of(study.models, [&](const ModelSpec& other) {
                    return &other != &model && follows(other, value);
                });
            };
            const bool is_needed = is_written({.only_with = condition}, model, study) ||
                                   std::ranges::any_of(model.own_values, is_own_value) ||
                                   std::ranges::any_of(given, [&](const std::string& value) {
                                       return is_own_value(value) && !is_taken_by(value);
                                   });
            if (!is_needed)
                std::erase_if(model.parameters,
                              [&](const ParameterSpec& spec) { return spec.name == own.front().name; });
        }
    }
}

void read_parameters(const Node& keys, const Catalogue& catalogue, Study& study, Inputs& inputs) {
    const Node* sample = keys.find("sample");
    for (const auto* entries : {&entries_of(keys, "set"), &entries_of(keys, "sweep")}) {
        for (const auto& entry : *entries) note_own_value(entry.key, study);
    }
    read_grid(keys, catalogue, study);
    if (sample != nullptr) read_sampled(*sample, study, inputs);
    drop_unfollowed_parameters(study);
    for (const auto& entry : entries_of(keys, "sweep")) {
        if (find_parameter(study, entry.key) != nullptr) continue;
        study.unread.push_back(catalogue.parameter(entry));
        const bool is_replaced = std::ranges::any_of(study.models, [&](const ModelSpec& model) {
            return find_name(model.own_values, entry.key).has_value();
        });
        inputs.warn(
            entry.where,
            fmt::format("{} is swept, but {}, so its points all have the same results.", entry.key,
                        is_replaced ? "each model that reads it has a value of its own, as MODEL." + entry.key
                                    : "none of the models reads it"));
    }
    for (const auto& name : swept_parameters(study)) {
        if (find_parameter(study, name) == nullptr)
            keys.at("sample").fail(fmt::format(
                "{} is sampled, but every model has its own value of it. Remove one of them.", name));
    }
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

void read_tables(const Node* node, Study& study) {
    const auto listed = node != nullptr ? node->texts() : std::vector<std::string>{};
    for (const auto& model : study.models) {
        for (const auto& table : model.tables) {
            const bool is_usual =
                !table.on_request || (table.unasked_with != nullptr &&
                                      is_written({.only_with = *table.unasked_with}, model, study));
            if (node != nullptr ? std::ranges::count(listed, table.name) > 0 : is_usual)
                study.tables.push_back(table.name);
        }
    }
}

}  // namespace

Study read_study(StudyKeys& source, const std::vector<Node>& overrides, const Catalogue& catalogue,
                 Inputs& inputs) {
    Node& keys = source.keys;
    Study study{.name = source.name, .models = read_models(keys.at("models"), catalogue)};
    for (const auto& value : overrides) {
        if (value.key == system_axis) {
            const bool is_swept = std::ranges::count(entries_of(keys, "sweep"), system_axis, &Node::key) > 0;
            if (is_swept || value.is_list()) override_parameter(keys, value, true);
            continue;
        }
        const bool takes_list = catalogue.parameter(value).kind == ParameterKind::list;
        const bool is_read = find_parameter(study, value.key) != nullptr;
        if (is_read || source.name.empty()) {
            override_parameter(keys, value, !takes_list && (value.is_list() || value.is_map()));
        } else if (value.key == "seed" && value.is_scalar()) {
            override_parameter(keys, value, false);  // for a sample
        }
    }
    if (const Node* title = keys.find("title")) study.title = title->text_or_empty();
    read_parameters(keys, catalogue, study, inputs);
    if (const Node* minimise = keys.find("minimise")) read_minimise(*minimise, study);
    read_tables(keys.find("tables"), study);
    return study;
}

}  // namespace meritsweep
