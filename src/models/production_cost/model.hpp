#pragma once

#include "models/definition.hpp"

namespace meritsweep {

ModelDefinition production_cost_model();

}  // namespace meritsweep
