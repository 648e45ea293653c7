#pragma once

#include <vector>

#include "plan/catalogue.hpp"
#include "plan/job.hpp"
#include "plan/study_keys.hpp"
#include "tabular/inputs.hpp"

namespace meritsweep {

/// A study, but for its systems and figures. `overrides` are the parameters from --set, and are merged
/// into `source`.
Study read_study(StudyKeys& source, const std::vector<Node>& overrides, const Catalogue& catalogue,
                 Inputs& inputs);

}  // namespace meritsweep
