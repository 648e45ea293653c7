#pragma once

#include "models/definition.hpp"

namespace meritsweep {

ModelDefinition adequacy_model();

}  // namespace meritsweep
