#pragma once

#include <vector>

#include "plan/study_keys.hpp"
#include "run/read_job.hpp"

namespace meritsweep {

/// A study, but for its system and figures. `overrides` are the parameters from --set, and are merged
/// into `source`.
Study read_study(StudyKeys& source, const std::vector<Node>& overrides, Inputs& inputs,
                 const ReportRules& rules);

}  // namespace meritsweep
