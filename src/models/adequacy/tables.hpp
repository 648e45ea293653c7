#pragma once

#include "models/adequacy/indices.hpp"
#include "models/adequacy/resources.hpp"
#include "models/adequacy/spec.hpp"

namespace meritsweep::adequacy {

/// Sets the headlines, and fills those of the usual tables that are wanted.
void write_findings(const Findings& findings, const Resources& resources, const Scenario& scenario,
                    Result& result);

/// The tables by hour, and by month and hour.
void write_hours(const Findings& findings, const Resources& resources, const Scenario& scenario,
                 Result& result);

}  // namespace meritsweep::adequacy
