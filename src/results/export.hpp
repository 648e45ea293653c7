#pragma once

#include <string>

#include "results/outcome.hpp"
#include "results/output_folder.hpp"
#include "results/store.hpp"

namespace meritsweep {

/// Writes a study's tables from the store, with `failures` if there are any. `version` is that of the program
/// that filled the store.
StudyOutcome export_study(const Study& study, const std::string& version, Store& store, OutputFolder& folder);

}  // namespace meritsweep
