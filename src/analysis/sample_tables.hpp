#pragma once

#include "results/outcome.hpp"
#include "results/output_folder.hpp"

namespace meritsweep {

/// Writes the tables that a study's sample gives, for each combination of the grid whose points have all
/// run, in one pass over `summary`.
void write_sample_tables(const Study& study, StudyOutcome& outcome, OutputFolder& folder);

}  // namespace meritsweep
