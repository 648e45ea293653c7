#pragma once

#include <string>
#include <vector>

#include "results/outcome.hpp"
#include "results/output_folder.hpp"

namespace meritsweep {

/// Every table that is derived from `summary`, without the grid's columns, for `describe` and the manual.
std::vector<TableSpec> all_analysis_tables();

/// The tables that `analyse` may write for this study, as they are written.
std::vector<TableSpec> analysis_layouts(const Study& study);

/// Derives tables from the study's written `summary`, and adds them and any notes to `outcome`.
void analyse(const Study& study, StudyOutcome& outcome, OutputFolder& folder);

/// The figures that the report always shows for the written analysis tables, as a `figures:` list.
std::string analysis_figures(const Study& study, const StudyOutcome& outcome);

}  // namespace meritsweep
