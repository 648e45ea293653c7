#include "sweep/estimate.hpp"

#include <algorithm>

#include "core/stopwatch.hpp"

namespace meritsweep {
namespace {

constexpr double longest_trial_s = 30;
constexpr double enough_trials_s = 2;
/// A trial times this much of its sums' parts, and computes the rest only if all take no longer than that.
constexpr double timed_parts_s = 1;
constexpr double longest_parts_s = 4;

// Rough costs of the engine itself.
constexpr double seconds_per_evaluation = 5e-6;
constexpr double seconds_per_byte = 4e-9;
constexpr double bytes_per_parameter = 6;
/// A rank beside its child: MPI, and the results on their way.
constexpr double rank_memory_bytes = 40e6;

class Trials {
public:
    Trials(Executor& executor, const BoundJob& job, std::size_t projection)
        : executor_(executor), number_(projection), projection_(job.projections[projection]) {}

    double memory_bytes() const { return executor_.peak_memory_bytes() + rank_memory_bytes; }

    /// The evaluation's seconds; nothing if it takes too long.
    std::optional<double> run(const Coordinates& point) {
        Batch batch{number_};
        batch.push_back({projection_.evaluation_at(point), 1});
        executor_.obey(
            {.batch = batch, .dossier = pack(Dossier{.alone_s = longest_parts_s, .trial_s = timed_parts_s})});
        Delivery delivery;
        for (const Stopwatch waited; delivery.finished.empty();) {
            if (waited.seconds() > longest_trial_s) return {};
            if (executor_.has_news(std::chrono::milliseconds(100))) delivery = executor_.take();
            if (!delivery.gives_up.empty()) throw std::runtime_error(delivery.gives_up);
        }
        const Evaluation& evaluation = delivery.finished.front().evaluation;
        if (const auto& handover = delivery.finished.front().handover) {
            long_stage = handover->sum.stage;
            return evaluation.seconds + handover->left_s;
        }
        if (evaluation.status == Status::failed) failure = evaluation.reason;
        count_ += 1;
        stored_bytes_ +=
            static_cast<double>(evaluation.bytes() + evaluation.parameters.size() - evaluation.notes.size());
        headline_bytes_ += static_cast<double>(evaluation.headlines.size());
        const double prefix = bytes_per_parameter * static_cast<double>(projection_.dimensions().size());
        for (const auto& table : evaluation.tables) {
            table_bytes_ += static_cast<double>(table.rows.size()) +
                            (prefix - 2) * static_cast<double>(std::ranges::count(table.rows, '[') - 1);
        }
        return evaluation.seconds;
    }

    /// Whether a step in the dimension keeps a long sum that a trial has met.
    bool shares_long_sum(std::size_t dimension) const {
        return long_stage && std::ranges::all_of(projection_.grid().dimensions()[dimension].parameters,
                                                 [this](const std::string& name) {
                                                     const auto* spec =
                                                         find_parameter(projection_.model(), name);
                                                     return spec == nullptr || spec->stage > *long_stage;
                                                 });
    }

    double bytes(double evaluations) const {
        if (long_stage) return 0;
        const auto points = static_cast<double>(projection_.grid().size());
        const double prefix = bytes_per_parameter *
                              static_cast<double>(swept_parameters(projection_.study()).size()) /
                              static_cast<double>(projection_.study().models.size());
        return (evaluations * stored_bytes_ + static_cast<double>(projection_.size()) * table_bytes_ +
                points * headline_bytes_) /
                   count_ +
               points * prefix;
    }

    std::optional<std::string> failure;
    std::optional<Stage> long_stage;  ///< That of the last sum that was too long to wait for.

private:
    Executor& executor_;
    std::size_t number_;
    const Projection& projection_;
    double count_ = 0;
    double stored_bytes_ = 0;
    double table_bytes_ = 0;
    double headline_bytes_ = 0;
};

}  // namespace

Estimate estimate(Executor& executor, const BoundJob& job, std::size_t projection,
                  std::uint64_t evaluations) {
    const Projection& sweep = job.projections[projection];
    const Stopwatch spent;
    Trials trials(executor, job, projection);
    Coordinates point(sweep.grid().dimensions().size());
    const auto first_s = trials.run(point);
    if (!first_s) return {longest_trial_s, 0, trials.memory_bytes(), true};

    // A step in a fast dimension reuses stages that a step in a slow one does again, so each dimension is
    // timed on its own, at up to three places, and weighted by how often the sweep steps in it.
    double seconds = *first_s;
    auto visits = static_cast<double>(sweep.size());
    const auto& order = sweep.dimensions_by_cost();
    for (std::size_t i = order.size(); i-- > 0;) {
        const std::uint64_t size = sweep.grid().dimensions()[order[i]].size;
        const double steps = visits - visits / static_cast<double>(size);
        visits -= steps;
        if (trials.shares_long_sum(order[i])) continue;
        double sum_s = 0;
        double tried = 0;
        for (const std::uint64_t place : {size - 1, size / 4, size / 2}) {
            const bool would_take_long =
                spent.seconds() > enough_trials_s && (tried > 0 || i + 1 < order.size());
            if (place == point[order[i]] || would_take_long) continue;
            point[order[i]] = place;
            const auto step_s = trials.run(point);
            if (!step_s) return {seconds + longest_trial_s, 0, trials.memory_bytes(), true};
            sum_s += *step_s;
            tried += 1;
        }
        seconds += steps * (tried > 0 ? sum_s / tried : *first_s);
    }
    const auto count = static_cast<double>(evaluations);
    const double bytes = trials.bytes(count);
    seconds *= count / static_cast<double>(sweep.size());
    return {seconds + count * seconds_per_evaluation + bytes * seconds_per_byte,
            bytes,
            trials.memory_bytes(),
            false,
            trials.failure,
            trials.long_stage.has_value()};
}

}  // namespace meritsweep
