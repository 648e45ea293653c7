#pragma once

#include <chrono>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <set>
#include <thread>

#include "sweep/clock.hpp"
#include "sweep/computing.hpp"
#include "sweep/work_queue.hpp"

namespace meritsweep {

/// A rank's computing: a child process, and a thread that feeds and watches it. The rank's main thread stays
/// free to pass on results, give work back and obey a stop, however long one evaluation takes.
///
/// A child that dies, is halted or passes the time limit is replaced. Its evaluation is tried once more,
/// since the cause may have been a neighbour's memory, and then fails; after the time limit it fails at once.
/// Such a failure comes without its `parameters`.
class Executor {
public:
    Executor(ChildMaker make_child, const Patience& patience);
    /// Does not wait for an evaluation that is under way.
    ~Executor();
    Executor(const Executor&) = delete;
    Executor& operator=(const Executor&) = delete;

    /// As `WorkQueue::obey`.
    void obey(Order order);

    /// Whether there is something that the master should hear now. Waits up to `patience` for it.
    bool has_news(std::chrono::microseconds patience = {});

    /// All that has happened since the last call.
    Delivery take();

    /// Of the present child.
    double peak_memory_bytes() const { return child_ ? child_->peak_memory_bytes() : 0; }

private:
    using Lock = std::unique_lock<std::mutex>;

    void replace_child();
    void feed_child();
    /// False if the child is lost first.
    bool await_answer(Lock& lock);
    void accept(Delivery& part);
    /// Takes from the queue those that the child has begun of its batch.
    void claim(std::uint64_t begun);
    void settle_loss(const std::string& reason, bool was_evaluating, bool tries_again);
    bool is_urgent() const;

    ChildMaker make_child_;
    Patience patience_;
    std::mutex mutex_;
    std::condition_variable wake_thread_;
    std::condition_variable wake_owner_;
    WorkQueue queue_;
    Batch owed_;                        ///< Begun in the queue's eyes, and not yet finished.
    std::set<std::uint64_t> suspects_;  ///< Those of them during which a child was lost.
    bool has_work_ = false;             ///< Whether the child has yet to answer a batch.
    std::uint64_t answered_ = 0;        ///< Of that batch.
    Running running_;
    std::string trouble_;
    std::string gives_up_;
    int idle_losses_ = 0;  ///< Children in a row that were lost before they began anything.
    Stopwatch since_delivery_;
    bool needs_child_ = true;
    bool closing_ = false;
    std::unique_ptr<Child> child_;
    std::thread thread_;
};

}  // namespace meritsweep
