#pragma once

#include <string>
#include <vector>

#include "plan/job.hpp"
#include "system/system.hpp"

namespace meritsweep {

/// A sentence for each size in the system that makes no sense, with the mistake that usually gives it. A size
/// that the study's own scales would mend is no mistake.
std::vector<std::string> size_warnings(const System& system, const Study& study);

}  // namespace meritsweep
