#pragma once

#include <vector>

#include "core/model.hpp"
#include "tabular/yaml/node.hpp"

namespace meritsweep {

/// The models that a job may name.
class Catalogue {
public:
    explicit Catalogue(std::vector<ModelSpec> models);

    const std::vector<ModelSpec>& models() const { return models_; }
    /// Every model's parameters, each name once.
    const std::vector<ParameterSpec>& parameters() const { return parameters_; }

    /// Each refuses an unknown name, and suggests the nearest.
    const ModelSpec& model(const Node& name) const;
    /// The declaration of an entry's key, whichever model reads it. That of MODEL.NAME is named so.
    ParameterSpec parameter(const Node& entry) const;

private:
    std::vector<ModelSpec> models_;
    std::vector<ParameterSpec> parameters_;
};

}  // namespace meritsweep
