#pragma once

#include <functional>
#include <memory>
#include <string>

#include "plan/bound_job.hpp"
#include "sweep/ranks.hpp"

namespace meritsweep {

/// Makes the job and its models from the bytes that the master broadcast.
using JobLoader = std::function<std::shared_ptr<const BoundJob>(const std::string& inputs)>;

/// Obeys the master until it says to leave. A worker reads and writes no file.
void work_for_master(Ranks& ranks, const std::string& version, const JobLoader& load);

}  // namespace meritsweep
