#pragma once

#include "core/model.hpp"

namespace meritsweep::pool {

ModelSpec spec();

}  // namespace meritsweep::pool
