#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <optional>

#include "sweep/messages.hpp"

namespace meritsweep {

/// What one rank has to do, and what it has to tell the master. `Executor` adds the thread and the clock.
class WorkQueue {
public:
    /// Queues an order's work. A recall puts into the next delivery the last queued batch, or else the later
    /// half of what is not begun.
    void obey(Order order);

    /// False while an evaluation is under way, or while too much waits for a master that cannot keep up.
    bool can_begin() const;
    /// Up to `count` of the evaluations that `begin` would give next. They stay in the queue.
    Batch next(std::uint64_t count) const;
    /// That of their order; null if it had none.
    const std::shared_ptr<const std::string>& dossier() const { return batches_.front().dossier; }
    /// The next evaluation, to be filled in and handed to `finish`. Several of one batch may be begun at
    /// once.
    Finished begin();
    /// After a handover all that is not begun goes back, since the sum's parts come first.
    void finish(Finished finished);

    /// Whether the master should hear at once.
    bool is_urgent() const { return urgent_; }
    /// The same, or that results have waited long enough.
    bool has_news(double since_delivery_s) const;
    /// All that has happened since the last call.
    Delivery take();

private:
    struct Queued {
        Batch batch;
        std::shared_ptr<const std::string> dossier;
    };

    void give_back();
    void give_back_last();

    std::deque<Queued> batches_;
    Delivery delivery_;
    std::size_t held_bytes_ = 0;
    std::optional<std::uint64_t> succeeded_in_;  ///< The projection of the last success.
    bool urgent_ = false;
    std::uint64_t under_way_ = 0;
};

}  // namespace meritsweep
