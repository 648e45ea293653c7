#include "run/idle_parameters.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <string>
#include <utility>

#include "core/names.hpp"
#include "models/catalogue.hpp"

namespace meritsweep {
namespace {

bool differs_from_default(const ParameterSpec& spec, const std::vector<Value>& values) {
    return std::ranges::any_of(
        values, [&](const Value& value) { return value != spec.default_value || is_empty(value); });
}

/// Why the model's results do not follow a parameter that it takes; empty if they may.
std::string lack_in(const ModelSpec& model, const Study& study, const System& system,
                    const std::string& given) {
    const ModelDefinition& definition = definition_of(model.name);
    const ParameterSpec& spec = *find_parameter(model, given);
    const std::string name(local_name(model, given));
    const Circumstances known{
        .system = system,
        .member = name.substr(std::min(spec.name.size() + 1, name.size())),
        .tables = study.tables,
        .values =
            [&](const ParameterSpec& other) {
                const ParameterSpec* own = find_parameter(model.parameters, other.name);
                const auto values = given_values(study, model, other.name);
                return values.empty() ? std::vector{(own != nullptr ? *own : other).default_value} : values;
            },
        .is_set =
            [&](const ParameterSpec& other) {
                return differs_from_default(other, given_values(study, model, other.name));
            },
        .reads_outage_rates = definition.use.reads(Feature::outage_rates),
        .stores_need_transmission =
            definition.use.reads(Feature::storage) &&
            definition.use.condition(Feature::storage)->parameter == market::transmission.name};

    for (std::size_t i = 0; i < all_features().size() && definition.use.reads(Feature::capacity); ++i) {
        if (find_parameter(all_features()[i].parameters, spec.name) == nullptr) continue;
        const Condition* condition = definition.use.condition(static_cast<Feature>(i));
        if (condition == nullptr) return "none of the models reads it";
        const auto may_be = [&](const std::string& value) {
            return known.may_be({.name = condition->parameter}, value);
        };
        if (!condition->parameter.empty() && std::ranges::none_of(condition->values(), may_be))
            return fmt::format("it needs {}: {}", condition->parameter, condition->values().front());
    }
    for (const auto* list : {&market_prerequisites(), &definition.prerequisites}) {
        for (const Prerequisite& prerequisite : *list) {
            if (std::ranges::count(prerequisite.parameters, spec.name) == 0) continue;
            if (std::string lack = prerequisite.lack(known); !lack.empty()) return lack;
        }
    }
    return "";
}

/// The same for all the study's models and systems. Setting a default is no mistake.
std::string lack_in_study(const Study& study, const std::vector<const System*>& systems,
                          const std::string& given) {
    const std::string unread = "none of the models reads it";
    std::string reason = unread;
    for (const ModelSpec& model : study.models) {
        const ParameterSpec* spec = find_parameter(model, given);
        if (spec == nullptr) continue;
        if (!differs_from_default(*spec, given_values(study, model, local_name(model, given)))) return "";
        for (const System* system : systems) {
            const std::string lack = lack_in(model, study, *system, given);
            if (lack.empty()) return "";
            if (reason == unread) reason = lack;
        }
    }
    return reason;
}

Location place_of(const std::string& given, const Node& keys) {
    const Node* sample = keys.find("sample");
    for (const Node* map : {keys.find("set"), keys.find("sweep"),
                            sample != nullptr && sample->is_map() ? sample->find("parameters") : nullptr}) {
        if (map == nullptr || !map->is_map()) continue;
        for (const Node& entry : map->children) {
            if (same_name(entry.key, given)) return entry.where;
        }
    }
    return (sample != nullptr ? *sample : keys).where;
}

}  // namespace

void warn_of_idle_parameters(const JobFile& file, const std::vector<std::vector<const System*>>& systems,
                             Inputs& inputs) {
    const auto& studies = file.job.studies;
    // Studies inherit what the top level sets, so a setting needs to matter in only one of them.
    std::set<std::pair<std::string, Value>> mattering;
    for (std::size_t i = 0; i < studies.size(); ++i) {
        for (const auto& [name, value] : studies[i].settings) {
            if (!mattering.contains({name, value}) && lack_in_study(studies[i], systems[i], name).empty())
                mattering.emplace(name, value);
        }
    }
    for (std::size_t i = 0; i < studies.size(); ++i) {
        const Study& study = studies[i];
        const auto warn = [&](const std::string& name) {
            if (const std::string lack = lack_in_study(study, systems[i], name); !lack.empty())
                inputs.warn(place_of(name, file.sources[i].keys),
                            fmt::format("{} changes nothing, because {}.", name, lack));
        };
        for (const Setting& setting : study.settings) {
            if (!mattering.contains({setting.name, setting.value})) warn(setting.name);
        }
        for (const std::string& name : swept_parameters(study)) {
            // The job's reader has warned of those that no model takes.
            if (name != system_axis && find_parameter(study.unread, name) == nullptr) warn(name);
        }
    }
}

}  // namespace meritsweep
