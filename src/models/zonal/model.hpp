#pragma once

#include "models/definition.hpp"

namespace meritsweep {

ModelDefinition zonal_model();

}  // namespace meritsweep
