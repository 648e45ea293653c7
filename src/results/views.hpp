#pragma once

#include <cstdint>
#include <vector>

#include "plan/job.hpp"
#include "results/database.hpp"

namespace meritsweep {

struct ViewSource {
    const Study* study;
    const ModelSpec* model;
    const SystemSummary* system;
    std::int64_t context;
};

/// Gives people who query the store a view with plain columns for each table of these models, and one,
/// MODEL_summary, for each model's headlines. Views that they made themselves stay.
void replace_views(Database& database, const std::vector<ViewSource>& sources);

}  // namespace meritsweep
