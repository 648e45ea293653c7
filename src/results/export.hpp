#pragma once

#include <string>
#include <vector>

#include "results/outcome.hpp"
#include "results/output_folder.hpp"
#include "results/store.hpp"

namespace meritsweep {

/// The least and the greatest value of a model's leading headline over a study.
struct HeadlineRange {
    Column column;
    double least = 0;
    double greatest = 0;
};

struct ExportedStudy {
    StudyOutcome outcome;
    std::vector<HeadlineRange> ranges;
};

/// Writes a study's tables from the store, in grid order, so that their bytes do not depend on who
/// computed what, or when. `version` is that of the program that filled the store.
ExportedStudy export_study(const Study& study, const std::string& version, Store& store,
                           OutputFolder& folder);

}  // namespace meritsweep
