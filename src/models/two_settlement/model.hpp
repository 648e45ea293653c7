#pragma once

#include "models/definition.hpp"

namespace meritsweep {

ModelDefinition two_settlement_model();

}  // namespace meritsweep
