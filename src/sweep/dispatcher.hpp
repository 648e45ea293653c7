#pragma once

#include <vector>

#include "sweep/backlog.hpp"
#include "sweep/clock.hpp"
#include "sweep/crew.hpp"

namespace meritsweep {

/// Keeps every rank supplied: one batch under way and the next already queued. When the backlog has run
/// out and a rank is idle, it recalls work from the fullest rank, so a misjudged batch delays nothing.
class Dispatcher {
public:
    Dispatcher(Crew& crew, Backlog& backlog);

    /// Accounts for what a rank has finished or given back.
    void note(std::size_t rank, Delivery& delivery);

    /// Hands out and recalls what is due.
    void deal();

    bool is_finished() const { return backlog_->empty() && idle_.size() == ranks_.size(); }
    std::uint64_t batches_dealt() const { return batches_dealt_; }

private:
    struct Holding {
        std::uint64_t batches = 0;
        std::uint64_t evaluations = 0;
        bool recalled = false;
    };

    void assign(std::size_t rank, Batch batch);
    void share_among_idle(Batch batch);
    void recall_for_idle();
    void file(std::size_t rank);

    Crew* crew_;
    Backlog* backlog_;
    std::vector<Holding> ranks_;
    std::set<std::size_t> idle_;
    std::set<std::size_t> without_spare_;
    Stopwatch since_recall_;
    std::uint64_t batches_dealt_ = 0;
};

}  // namespace meritsweep
