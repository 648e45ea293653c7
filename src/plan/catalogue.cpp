#include "plan/catalogue.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <string_view>

#include "core/names.hpp"
#include "core/text.hpp"

namespace meritsweep {

Catalogue::Catalogue(std::vector<ModelSpec> models) : models_(std::move(models)) {
    for (const auto& model : models_) {
        for (const auto& spec : model.parameters) {
            auto known = std::ranges::find(parameters_, spec.name, &ParameterSpec::name);
            if (known == parameters_.end()) known = parameters_.insert(known, spec);
            for (const auto& choice : spec.choices) add_name(known->choices, choice);
            known->unable.clear();
        }
    }
}

const ModelSpec& Catalogue::model(const Node& name) const {
    const auto names = names_of(models_);
    if (const auto position = find_name(names, name.text())) return models_[*position];
    name.fail(fmt::format("unknown model {}.{}", name.text(), suggestion(name.text(), names)));
}

ParameterSpec Catalogue::parameter(const Node& entry) const {
    if (const auto* spec = find_parameter(parameters_, entry.key)) return *spec;
    const std::string head = entry.key.substr(0, entry.key.find('.'));
    const auto model = std::ranges::find(models_, head, &ModelSpec::name);
    if (model == models_.end() || head == entry.key) {
        auto near = nearest(head, names_of(parameters_));
        if (const auto other = nearest(head, names_of(models_)); other && !near && head != entry.key)
            near = *other + entry.key.substr(head.size());
        entry.fail(
            fmt::format("unknown parameter {}. {}", entry.key,
                        near ? fmt::format("Did you mean {}?", *near) : "`meritsweep describe` lists them."));
    }
    if (const auto* own = find_parameter(*model, entry.key)) {
        ParameterSpec spec = *own;
        spec.name = head + "." + spec.name;
        return spec;
    }
    const std::string_view name = local_name(*model, entry.key);
    const auto near = nearest(name.substr(0, name.find('.')), names_of(model->parameters));
    entry.fail(fmt::format("{} has no parameter {}. {}", head, name,
                           near ? fmt::format("Did you mean {}.{}?", head, *near)
                                : fmt::format("`meritsweep describe {}` lists those that it has.", head)));
}

}  // namespace meritsweep
