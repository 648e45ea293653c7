#pragma once

#include "models/definition.hpp"

namespace meritsweep {

ModelDefinition market_power_model();

}  // namespace meritsweep
