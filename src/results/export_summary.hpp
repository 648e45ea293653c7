#pragma once

#include <vector>

#include "plan/projection.hpp"
#include "results/export.hpp"

namespace meritsweep {

/// One of a study's models, and where the store keeps its results.
struct StoredModel {
    Projection projection;
    std::int64_t context = 0;
};

/// Writes `summary`, and `failures` if there are any, and gathers the counts, notes and ranges.
ExportedStudy export_summary(const Grid& grid, const std::vector<StoredModel>& models, Store& store,
                             OutputFolder& folder);

}  // namespace meritsweep
