#pragma once

#include <memory>
#include <optional>

#include "plan/bound_job.hpp"
#include "results/evaluation.hpp"

namespace meritsweep {

/// Runs evaluations. It keeps the model that it used last, and so that model's reused stages.
class Evaluator {
public:
    explicit Evaluator(std::shared_ptr<const BoundJob> job) : job_(std::move(job)) {}

    /// Whatever the model throws becomes a failed evaluation.
    Evaluation evaluate(std::uint64_t projection, std::uint64_t index);

private:
    void turn_to(const Projection& projection);

    std::shared_ptr<const BoundJob> job_;
    const Projection* projection_ = nullptr;
    std::optional<Cursor> cursor_;
    std::unique_ptr<Model> model_;
};

}  // namespace meritsweep
