#pragma once

#include <vector>

#include "plan/job.hpp"
#include "system/system.hpp"

namespace meritsweep {

/// What was understood of a system, for `check` and the report: units, capacity, period, loads, zones, owners
/// and technologies.
std::vector<Fact> system_facts(const System& system);

}  // namespace meritsweep
