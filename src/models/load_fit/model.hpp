#pragma once

#include "models/definition.hpp"

namespace meritsweep {

ModelDefinition load_fit_model();

}  // namespace meritsweep
