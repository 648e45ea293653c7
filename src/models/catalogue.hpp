#pragma once

#include <string_view>
#include <vector>

#include "models/definition.hpp"

namespace meritsweep {

const std::vector<ModelDefinition>& all_models();

/// Null if there is no such model.
const ModelDefinition* find_model(std::string_view name);

}  // namespace meritsweep
