#pragma once

#include "core/model.hpp"

namespace meritsweep::production {

ModelSpec spec();

/// The level of the risk tables, whether or not the job sets `beta`.
double beta_of(const Parameters& parameters);

}  // namespace meritsweep::production
