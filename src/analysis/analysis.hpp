#pragma once

#include <vector>

#include "results/outcome.hpp"
#include "results/output_folder.hpp"

namespace meritsweep {

/// Every table that is derived from `summary`, without the grid's columns, for `describe` and the manual.
std::vector<TableSpec> all_analysis_tables();

/// The tables that `analyse` may write for this study, as they are written.
std::vector<TableSpec> analysis_layouts(const Study& study);

/// Derives tables from the study's `summary`, and adds them and any notes to `outcome`.
void analyse(const Study& study, StudyOutcome& outcome, OutputFolder& folder);

}  // namespace meritsweep
