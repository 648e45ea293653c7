#pragma once

#include "models/definition.hpp"

namespace meritsweep {

ModelDefinition pool_model();

}  // namespace meritsweep
