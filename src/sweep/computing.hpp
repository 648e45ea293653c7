#pragma once

#include <functional>
#include <memory>
#include <string>

#include "plan/bound_job.hpp"
#include "sweep/child.hpp"

namespace meritsweep {

/// Makes the job and its models from a briefing's inputs.
using JobLoader = std::function<std::shared_ptr<const BoundJob>(const std::string& inputs)>;

/// Starts a child. It answers first with an empty `Delivery`, or one that says why it gives up. Then it
/// answers each `Assignment` with as much of its batch as takes a moment, ending at a failure or a handover.
/// An answer may come in several deliveries, and ends with one that is `last`.
using ChildMaker = std::function<std::unique_ptr<Child>()>;

/// For a process without MPI, whose children share the job that it has loaded.
ChildMaker children_sharing(std::shared_ptr<const BoundJob> job);

/// For a rank of an MPI job, whose children each load the job from a packed `Briefing`.
ChildMaker children_briefed_with(std::shared_ptr<const std::string> briefing);

/// For the start of `main`: in a child of the second kind, computes until the rank ends it.
void compute_if_child(int argc, const char* const* argv, const JobLoader& load);

}  // namespace meritsweep
