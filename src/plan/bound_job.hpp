#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "plan/job.hpp"
#include "plan/projection.hpp"

namespace meritsweep {

/// Makes one of a study's models, bound to the study's system.
using ModelMaker = std::function<std::unique_ptr<Model>(const Study&, const ModelSpec&)>;

/// A job, its projections (study by study, model by model), and the way to its models.
struct BoundJob {
    BoundJob(Job resolved, ModelMaker maker);
    BoundJob(const BoundJob&) = delete;
    BoundJob& operator=(const BoundJob&) = delete;

    Job job;
    ModelMaker make_model;
    std::vector<Projection> projections;
};

}  // namespace meritsweep
