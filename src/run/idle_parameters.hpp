#pragma once

#include <vector>

#include "plan/read_job.hpp"
#include "system/system.hpp"
#include "tabular/inputs.hpp"

namespace meritsweep {

/// Warns of each parameter that the job gives, and that can change none of its results. `systems` has those
/// of each study.
void warn_of_idle_parameters(const JobFile& file, const std::vector<std::vector<const System*>>& systems,
                             Inputs& inputs);

}  // namespace meritsweep
