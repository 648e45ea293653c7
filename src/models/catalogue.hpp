#pragma once

#include <vector>

#include "models/definition.hpp"

namespace meritsweep {

const std::vector<ModelDefinition>& all_models();

}  // namespace meritsweep
