#pragma once

#include "models/adequacy/resources.hpp"
#include "models/adequacy/spec.hpp"

namespace meritsweep::adequacy {

/// Says what the findings lack, and how far they can be trusted.
void add_notes(const Findings& findings, const Resources& resources, const Scenario& scenario,
               Result& result);

}  // namespace meritsweep::adequacy
