#pragma once

#include "core/model.hpp"

namespace meritsweep::production {

ModelSpec spec();

}  // namespace meritsweep::production
