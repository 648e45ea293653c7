#include "run/left_out.hpp"

#include <fmt/format.h>

#include <algorithm>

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

bool holds_everywhere(const Condition& condition, const ModelSpec& model, const Study& study) {
    const ParameterSpec* spec = find_parameter(model.parameters, condition.parameter);
    if (spec == nullptr) return true;
    const auto meets = [&](const Value& value) {
        return to_text(std::ranges::count(spec->unable, to_text(value)) > 0 ? spec->default_value : value) ==
               condition.value;
    };
    const auto values = given_values(study, model, condition.parameter);
    return values.empty() ? meets(spec->default_value) : std::ranges::all_of(values, meets);
}

}  // namespace

std::string left_out_line(const ModelDefinition& definition, const ModelSpec& model, const Study& study,
                          const std::vector<const System*>& systems) {
    const FeatureUse& use = definition.use;
    if (!use.reads(Feature::capacity)) return "";  // It is no model of a market.
    Texts items;
    for (std::size_t i = 0; i < all_features().size(); ++i) {
        const FeatureSpec& feature = all_features()[i];
        const Condition* condition = use.condition(static_cast<Feature>(i));
        if (condition != nullptr && holds_everywhere(*condition, model, study)) continue;
        Texts keys;
        for (const System* system : systems) {
            if (condition == nullptr && !use.leaves_out(static_cast<Feature>(i))) break;
            for (const auto& key : feature.keys(*system)) add_name(keys, key);
        }
        for (const auto& spec : feature.parameters) keys = joined({keys, given_names(spec, study, model)});
        const std::string advice =
            condition != nullptr ? fmt::format(" (set {}: {})", condition->parameter, condition->value) : "";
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

std::vector<std::string> idle_parameters(const Study& study, const System& system) {
    const auto is_given = [&](const ParameterSpec& spec) {
        return std::ranges::any_of(study.models, [&](const ModelSpec& model) {
            return find_parameter(model.parameters, spec.name) != nullptr &&
                   !given_names(spec, study, model).empty();
        });
    };
    Texts sentences;
    const auto warn = [&](const ParameterSpec& spec, const std::string& lack) {
        if (is_given(spec))
            sentences.push_back(
                fmt::format("{} changes nothing, because the system has no {}.", spec.name, lack));
    };
    const auto lacks = [&](Feature feature) {
        return all_features()[static_cast<std::size_t>(feature)].keys(system).empty();
    };
    if (lacks(Feature::fuel_prices)) warn(market::fuel_price_scale, "unit with a fuel");
    if (lacks(Feature::co2)) warn(market::co2_price, "unit with a co2_t_per_mwh");
    if (lacks(Feature::co2) || (!system.co2_price && !is_given(market::co2_price)))
        warn(market::co2_scale, "CO₂ price that a unit pays");
    if (lacks(Feature::storage)) warn(market::storage_scale, "storage");
    if (lacks(Feature::storage)) warn(market::storage_energy_scale, "storage");
    if (lacks(Feature::inflow)) warn(market::inflow_scale, "inflow");
    if (system.links.empty()) warn(market::link_scale, "links");
    for (const Fuel& fuel : system.fuels) {
        if (std::ranges::count(system.units, fuel.name, &Unit::fuel) > 0) continue;
        for (const auto& given : joined({names_of(study.settings), swept_parameters(study)})) {
            if (given.find("fuel_price") != std::string::npos &&
                folded(given).ends_with("." + folded(fuel.name)))
                sentences.push_back(
                    fmt::format("{} changes nothing, because no unit burns {}.", given, fuel.name));
        }
    }
    for (const Load& load : system.loads) {
        const auto studies_it = [&](const ModelSpec& model) {
            const auto cases = given_values(study, model, market::load_case.name);
            return cases.empty() ? &load == system.loads.data()
                                 : std::ranges::any_of(cases, [&](const Value& name) {
                                       return same_name(to_text(name), load.name);
                                   });
        };
        if (!load.follows_temperature() && system.loads.size() > 1 && is_given(market::temperature_shift) &&
            std::ranges::any_of(study.models, studies_it))
            sentences.push_back(
                fmt::format("temperature_shift does not move the load {}. Choose one that follows the "
                            "temperature with load_case.",
                            load.name));
    }
    return sentences;
}

}  // namespace meritsweep
