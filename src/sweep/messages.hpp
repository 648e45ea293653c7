#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "plan/job.hpp"
#include "results/evaluation.hpp"
#include "sweep/batch.hpp"

namespace meritsweep {

/// A worker's first message. Its form never changes, so that another version is known for one.
struct Greeting {
    std::string version;
    std::string host;
    std::int64_t instruction_sets = 0;
};

/// A worker's last message.
inline constexpr std::string_view farewell = "farewell";

/// From the master to a worker.
struct Order {
    enum class Kind {
        start,   ///< The next message is the `Briefing`.
        work,    ///< Queue `batch`.
        recall,  ///< Give back some of what is not yet begun.
        stop,    ///< Send a last report.
        leave,
    };

    Kind kind = Kind::work;
    Batch batch;
    Patience patience;  ///< With `start`.
};

/// What every rank needs before it can compute.
struct Briefing {
    std::int64_t instruction_sets = 0;
    std::string inputs;  ///< Opaque to the sweep.
};

struct Finished {
    std::uint64_t projection = 0;
    std::uint64_t index = 0;
    Evaluation evaluation;
};

/// An evaluation that is under way, and for how long it has been; 0 if there is none to speak of.
struct Running {
    std::uint64_t projection = 0;
    std::uint64_t index = 0;
    double seconds = 0;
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

/// For Greeting, Order, Briefing, Batch and Delivery.
template <class Message>
std::string pack(const Message& message);

template <class Message>
Message unpack(const std::string& bytes);

}  // namespace meritsweep
