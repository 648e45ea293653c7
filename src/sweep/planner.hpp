#pragma once

#include <cstdint>
#include <vector>

#include "plan/bound_job.hpp"
#include "results/store.hpp"
#include "sweep/batch.hpp"

namespace meritsweep {

/// What there is to do for one projection.
struct Work {
    Batch missing;
    std::uint64_t stored = 0;
    std::int64_t context = 0;
    std::string why_not_reused;  ///< A line for each cause, in the model's first work.
};

/// The work for each projection. An evaluation that is stored is not missing, and one that several studies
/// or sampled points share counts only the first time. With no store, nothing is stored.
std::vector<Work> plan_work(const BoundJob& job, Store* store, const std::string& version);

}  // namespace meritsweep
