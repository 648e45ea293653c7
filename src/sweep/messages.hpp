#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/bytes.hpp"
#include "plan/job.hpp"
#include "results/evaluation.hpp"
#include "sweep/batch.hpp"
#include "sweep/handover.hpp"

namespace meritsweep {

/// A worker's first message. Its form never changes, so that another version is known for one.
struct Greeting {
    std::array<char, 5> zeros{};  ///< Its first form began with these.
    std::string version;
    std::string host;
    std::int64_t instruction_sets = 0;
};

/// A worker's last message.
inline constexpr std::string_view farewell = "farewell";
/// The master's longest wait for it.
inline constexpr double farewell_s = 5;

/// From the master to a worker.
struct Order {
    enum class Kind {
        start,   ///< The next message is the `Briefing`.
        work,    ///< Queue `batch`.
        recall,  ///< Give back some of what is not yet begun.
        stop,    ///< Send a last report.
        leave,
        disband,  ///< All have said farewell, so MPI can end in good order.
    };

    Kind kind = Kind::work;
    Batch batch;
    Patience patience;    ///< With `start`.
    std::string dossier;  ///< With `work` for an open group: a packed `Dossier`.
};

/// What every rank needs before it can compute.
struct Briefing {
    std::int64_t instruction_sets = 0;
    std::string inputs;  ///< Opaque to the sweep.
};

/// What became of one number of a batch: an evaluation that has ended or has handed over, or a part.
struct Finished {
    std::uint64_t projection = 0;
    std::uint64_t index = 0;
    Evaluation evaluation;  ///< For a part or a handover, only its status, reason and seconds.
    std::uint64_t sum = 0;
    std::string part;
    std::optional<Handover> handover;

    std::size_t bytes() const;
};

/// An evaluation or a part that is under way, and for how long it has been; 0 if there is none to speak of.
struct Running {
    std::uint64_t projection = 0;
    std::uint64_t index = 0;
    double seconds = 0;
    std::uint64_t sum = 0;
};

/// From a rank to its child.
struct Assignment {
    Batch batch;
    std::optional<std::string> dossier;  ///< As in an `Order`, unless the last one still holds.
};

/// From a worker to the master, and from a child to its rank.
struct Delivery {
    std::vector<Finished> finished;
    std::uint64_t batches_ended = 0;  ///< Finished, or given back whole.
    bool answers_recall = false;
    std::vector<Batch> given_back;
    bool wants_stop = false;  ///< The worker got a signal.
    bool last = false;
    Running running;
    std::string trouble;   ///< Why an evaluation is being tried again.
    std::string gives_up;  ///< Why the rank will do no more: "has been silent for 120 s".
};

/// The reason for such a failure.
std::string past_time_limit(double time_limit_s);

}  // namespace meritsweep
