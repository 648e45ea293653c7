#pragma once

#include "core/model.hpp"

namespace meritsweep::two_settlement {

ModelSpec spec();

}  // namespace meritsweep::two_settlement
