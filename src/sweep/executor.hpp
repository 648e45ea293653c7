#pragma once

#include <chrono>
#include <memory>
#include <thread>

#include "plan/bound_job.hpp"
#include "sweep/messages.hpp"

namespace meritsweep {

/// A rank's computing thread. The rank's main thread stays free to pass on results, give work back and
/// obey a stop, however long one evaluation takes.
class Executor {
public:
    explicit Executor(std::shared_ptr<const BoundJob> job);
    /// Does not wait for an evaluation that is under way; see `has_abandoned_evaluation`.
    ~Executor();
    Executor(const Executor&) = delete;
    Executor& operator=(const Executor&) = delete;

    /// As `WorkQueue::obey`.
    void obey(Order order);

    /// Whether there is something that the master should hear now. Waits up to `patience` for it.
    bool has_news(std::chrono::microseconds patience = {});

    /// All that has happened since the last call.
    Delivery take();

private:
    struct State;
    std::shared_ptr<State> state_;
    std::thread thread_;
};

/// If so, a thread may still be computing, and the process must end without running static destructors.
bool has_abandoned_evaluation();

}  // namespace meritsweep
