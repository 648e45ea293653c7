#pragma once

#include "results/outcome.hpp"
#include "results/output_folder.hpp"

namespace meritsweep {

/// Writes `optimum`: for each of `study.minimise` and each value of `study.minimise_by`, the first row of
/// `summary` where it is least.
void write_optimum(const Study& study, StudyOutcome& outcome, OutputFolder& folder);

}  // namespace meritsweep
