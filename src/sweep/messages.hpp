#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "results/evaluation.hpp"
#include "sweep/batch.hpp"

namespace meritsweep {

/// From the master to a worker.
struct Order {
    enum class Kind {
        start,   ///< The inputs follow, by broadcast.
        work,    ///< Queue `batch`.
        recall,  ///< Give back some of what is not yet begun.
        stop,    ///< Send a last report.
        leave,
    };

    Kind kind = Kind::work;
    Batch batch;
};

/// What every rank needs before it can compute.
struct Briefing {
    std::string version;
    std::int64_t instruction_sets = 0;
    std::string inputs;  ///< Opaque to the sweep.
};

struct Finished {
    std::uint64_t projection = 0;
    std::uint64_t index = 0;
    Evaluation evaluation;
};

/// From a worker to the master.
struct Delivery {
    std::vector<Finished> finished;
    std::uint64_t batches_ended = 0;  ///< Finished, or given back whole.
    bool answers_recall = false;
    std::vector<Batch> given_back;
    bool wants_stop = false;  ///< The worker got a signal.
    bool last = false;
};

/// For Order, Briefing and Delivery.
template <class Message>
std::string pack(const Message& message);

template <class Message>
Message unpack(const std::string& bytes);

}  // namespace meritsweep
