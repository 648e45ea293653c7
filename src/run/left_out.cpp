#include "run/left_out.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "core/names.hpp"

namespace meritsweep {
namespace {

/// The names under which the study gives a parameter or its members a value other than the default, whether
/// or not the model takes it.
Texts given_names(const ParameterSpec& spec, const Study& study, const ModelSpec& model) {
    const ModelSpec taker{.name = model.name, .parameters = {spec}, .own_values = model.own_values};
    Texts names;
    for (const auto& given : joined({names_of(study.settings), swept_parameters(study)})) {
        if (find_parameter(taker, given) == nullptr) continue;
        const std::string name(local_name(model, given));
        const auto differs = [&](const Value& value) {
            return value != spec.default_value || is_empty(value);
        };
        if (std::ranges::any_of(given_values(study, taker, name), differs)) names.push_back(name);
    }
    return names;
}

/// Whether the condition holds, for each value that the study gives its parameter.
std::vector<bool> outcomes_of(const Condition& condition, const ModelSpec& model, const Study& study) {
    const ParameterSpec* spec = find_parameter(model.parameters, condition.parameter);
    if (spec == nullptr) return {true};
    const auto meets = [&](const Value& value) {
        return condition.accepts(std::ranges::count(spec->unable, to_text(value)) > 0 ? spec->default_value
                                                                                      : value);
    };
    auto values = given_values(study, model, condition.parameter);
    if (values.empty()) values.push_back(spec->default_value);
    std::vector<bool> outcomes(values.size());
    std::transform(values.begin(), values.end(), outcomes.begin(), meets);
    return outcomes;
}

bool is_read_somewhere(const Condition* condition, const ModelSpec& model, const Study& study) {
    return condition != nullptr &&
           std::ranges::any_of(outcomes_of(*condition, model, study), std::identity());
}

}  // namespace

bool holds_everywhere(const Condition& condition, const ModelSpec& model, const Study& study) {
    return std::ranges::all_of(outcomes_of(condition, model, study), std::identity());
}

std::string left_out_line(const ModelDefinition& definition, const ModelSpec& model, const Study& study,
                          const std::vector<const System*>& systems) {
    const FeatureUse& use = definition.use;
    if (!use.reads(Feature::capacity)) return "";  // It is no model of a market.
    Texts items;
    for (std::size_t i = 0; i < all_features().size(); ++i) {
        const FeatureSpec& feature = all_features()[i];
        const Condition* condition = use.condition(static_cast<Feature>(i));
        if (condition != nullptr && holds_everywhere(*condition, model, study)) continue;
        if (feature.detail_of && !is_read_somewhere(use.condition(*feature.detail_of), model, study))
            continue;
        Texts keys;
        for (const System* system : systems) {
            if (condition == nullptr && !use.leaves_out(static_cast<Feature>(i))) break;
            for (const auto& key : feature.keys(*system)) add_name(keys, key);
        }
        for (const auto& spec : feature.parameters) keys = joined({keys, given_names(spec, study, model)});
        const std::string advice = condition != nullptr ? fmt::format(" (set {}: {})", condition->parameter,
                                                                      condition->values().front())
                                                        : "";
        for (const auto& key : keys) items.push_back(key + advice);
    }
    const ParameterSpec& grid = *find_parameter(model.parameters, market::transmission.name);
    for (const Value& value : given_values(study, model, grid.name)) {
        if (std::ranges::count(grid.unable, to_text(value)) > 0)
            items.push_back(fmt::format("{}={} (it takes that as {})", grid.name, to_text(value),
                                        to_text(grid.default_value)));
    }
    return items.empty() ? "" : fmt::format("{} leaves out: {}", model.name, join(items, ", "));
}

}  // namespace meritsweep
