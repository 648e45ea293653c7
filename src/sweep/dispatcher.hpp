#pragma once

#include <set>
#include <utility>
#include <vector>

#include "sweep/backlog.hpp"
#include "sweep/ledger.hpp"
#include "sweep/messages.hpp"
#include "sweep/split_work.hpp"

namespace meritsweep {

/// Keeps every rank supplied: one batch under way and the next already queued. When the backlog has run
/// out and a rank is idle, it recalls work from the fullest rank, so a misjudged batch delays nothing.
/// It sends nothing and reads no clock: deliveries and the time go in, and orders come out.
class Dispatcher {
public:
    using Orders = std::vector<std::pair<std::size_t, Order>>;  ///< Each with its rank.

    Dispatcher(std::size_t ranks, Backlog& backlog, SplitWork& split);

    /// Accounts for what a rank has finished or given back, and gives the evaluations that have ended, for
    /// the backlog to record. If the rank gives up, the rest of its work goes to the others.
    std::vector<Finished> note(std::size_t rank, Delivery delivery);

    /// The work and the recalls that are due, `now_s` into the run. They must be sent in this order.
    Orders deal(double now_s);

    bool is_finished() const {
        return backlog_->empty() && split_->is_finished() && idle_.size() + lost_ == ranks_.size();
    }
    bool has_ranks() const { return lost_ < ranks_.size(); }
    std::uint64_t batches_dealt() const { return batches_dealt_; }

private:
    struct Holding {
        std::uint64_t batches = 0;
        Ledger evaluations;
        bool recalled = false;
    };

    void assign(std::size_t rank, Order order);
    void supply(std::size_t rank);
    void share_among_idle(Batch batch);
    void recall_for_idle();
    void file(std::size_t rank);
    void give_up(std::size_t rank);

    Backlog* backlog_;
    SplitWork* split_;
    std::vector<Holding> ranks_;
    std::set<std::size_t> idle_;
    std::set<std::size_t> without_spare_;
    std::size_t lost_ = 0;
    Orders orders_;
    double last_recall_s_ = 0;
    std::uint64_t batches_dealt_ = 0;
};

}  // namespace meritsweep
