#pragma once

#include "models/definition.hpp"

namespace meritsweep {

ModelDefinition oligopoly_model();

}  // namespace meritsweep
