#pragma once

#include <memory>
#include <string>

#include "plan/bound_job.hpp"
#include "plan/read_job.hpp"

namespace meritsweep {

/// Every model that the program has.
const Catalogue& catalogue();

/// Reads a job, its systems and all their files, and checks everything that can be checked without
/// evaluating a model. Throws InputError.
std::shared_ptr<const BoundJob> load_job(const JobRequest& request, Inputs& inputs);

/// All that a rank with no files needs for a job that is loaded and checked, and the job from that.
std::string pack_job(const JobRequest& request, const Job& job, const Inputs& inputs);
std::shared_ptr<const BoundJob> unpack_job(const std::string& bytes);

}  // namespace meritsweep
