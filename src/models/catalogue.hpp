#pragma once

#include <vector>

#include "models/definition.hpp"

namespace meritsweep {

const std::vector<ModelDefinition>& all_models();

/// The name must be that of one of them.
const ModelDefinition& definition_of(std::string_view name);

}  // namespace meritsweep
