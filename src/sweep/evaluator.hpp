#pragma once

#include <map>
#include <memory>
#include <optional>

#include "plan/bound_job.hpp"
#include "sweep/messages.hpp"
#include "sweep/summer.hpp"

namespace meritsweep {

/// Runs evaluations and parts. It keeps the model that it used last, and so that model's reused stages.
class Evaluator {
public:
    explicit Evaluator(std::shared_ptr<const BoundJob> job) : job_(std::move(job)) {}

    /// Does one number of the batch. Whatever the model throws becomes a failure.
    Finished evaluate(const Batch& batch, std::uint64_t index, const Dossier& dossier);

private:
    void turn_to(const Projection& projection);
    void evaluate_whole(const Dossier& dossier, Evaluation& evaluation);

    std::shared_ptr<const BoundJob> job_;
    const Projection* projection_ = nullptr;
    std::optional<Cursor> cursor_;
    std::unique_ptr<Model> model_;
    std::map<std::pair<std::string_view, std::string_view>, Summer> summers_;  ///< By model and system.
    Summer* summer_ = nullptr;
};

}  // namespace meritsweep
