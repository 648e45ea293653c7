#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "plan/job.hpp"
#include "plan/projection.hpp"

namespace meritsweep {

/// Makes a projection's model, bound to its system.
using ModelMaker = std::function<std::unique_ptr<Model>(const Projection&)>;

/// A job, its projections (by study, then system, then model), and the way to its models.
struct BoundJob {
    BoundJob(Job resolved, ModelMaker maker);
    BoundJob(const BoundJob&) = delete;
    BoundJob& operator=(const BoundJob&) = delete;

    Job job;
    ModelMaker make_model;
    std::vector<Projection> projections;
};

}  // namespace meritsweep
