#pragma once

#include "core/model.hpp"

namespace meritsweep::zonal {

ModelSpec declaration();

}  // namespace meritsweep::zonal
