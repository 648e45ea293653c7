#pragma once

#include "models/adequacy/indices.hpp"
#include "models/adequacy/spec.hpp"

namespace meritsweep::adequacy {

/// Sets the headlines, and fills those of the tables that are wanted.
void write_findings(const Findings& findings, const Scenario& scenario, Result& result);

}  // namespace meritsweep::adequacy
