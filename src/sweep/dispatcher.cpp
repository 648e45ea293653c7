#include "sweep/dispatcher.hpp"

#include <algorithm>

namespace meritsweep {
namespace {
/// Work that ends sooner than this is not worth moving.
constexpr double recall_interval_s = 0.01;

void strike_off(Ledger& ledger, const std::vector<Finished>& finished) {
    for (auto first = finished.begin(); first != finished.end();) {
        auto last = std::adjacent_find(first, finished.end(), [](const auto& one, const auto& next) {
            return next.projection != one.projection || next.sum != one.sum || next.index != one.index + 1;
        });
        if (last != finished.end()) ++last;
        ledger.remove({first->projection, first->sum},
                      {first->index, static_cast<std::uint64_t>(last - first)});
        first = last;
    }
}

}  // namespace

Dispatcher::Dispatcher(std::size_t ranks, Backlog& backlog, SplitWork& split)
    : backlog_(&backlog), split_(&split), ranks_(ranks) {
    for (std::size_t rank = 0; rank < ranks_.size(); ++rank) file(rank);
}

void Dispatcher::file(std::size_t rank) {
    idle_.erase(rank);
    without_spare_.erase(rank);
    if (ranks_[rank].batches == 0) idle_.insert(rank);
    if (ranks_[rank].batches == 1) without_spare_.insert(rank);
}

std::vector<Finished> Dispatcher::note(std::size_t rank, Delivery delivery) {
    Holding& holding = ranks_[rank];
    holding.batches -= delivery.batches_ended;
    strike_off(holding.evaluations, delivery.finished);
    std::vector<Finished> ended = split_->take_in(rank, std::move(delivery.finished));
    holding.recalled = holding.recalled && !delivery.answers_recall;
    file(rank);
    for (auto& batch : delivery.given_back) {
        for (const auto& range : batch.ranges)
            holding.evaluations.remove({batch.projection, batch.sum}, range);
        Batch rest = split_->take_back(std::move(batch));
        if (delivery.answers_recall && backlog_->empty() && !idle_.empty()) {
            share_among_idle(std::move(rest));
        } else {
            backlog_->put_back(std::move(rest));
        }
    }
    if (!delivery.gives_up.empty()) give_up(rank);
    return ended;
}

void Dispatcher::give_up(std::size_t rank) {
    for (auto& batch : std::exchange(ranks_[rank], {}).evaluations.batches())
        backlog_->put_back(split_->take_back(std::move(batch)));
    split_->leave_group(rank);
    idle_.erase(rank);
    without_spare_.erase(rank);
    ++lost_;
}

void Dispatcher::assign(std::size_t rank, Order order) {
    ++ranks_[rank].batches;
    ranks_[rank].evaluations.add(order.batch);
    ++batches_dealt_;
    file(rank);
    orders_.emplace_back(rank, std::move(order));
}

void Dispatcher::share_among_idle(Batch batch) {
    while (batch.size > 0) {
        const std::size_t rank = *idle_.begin();
        split_->leave_group(rank);
        assign(rank, {.batch = batch.take_front((batch.size + idle_.size() - 1) / idle_.size())});
    }
}

void Dispatcher::supply(std::size_t rank) {
    const bool is_idle = ranks_[rank].batches == 0;
    if (auto order = split_->next_of_own(rank)) return assign(rank, std::move(*order));
    // Other work in between would cost the rank what it has prepared for its group.
    if (!is_idle && split_->has_group(rank)) return;
    if (auto order = split_->next_of_other(rank, is_idle)) return assign(rank, std::move(*order));
    if (backlog_->empty()) return;
    split_->leave_group(rank);
    for (Batch& batch : backlog_->next_batches()) assign(rank, {.batch = std::move(batch)});
}

Dispatcher::Orders Dispatcher::deal(double now_s) {
    // Assigning takes a rank out of its set, so the loops step on first.
    for (auto next = idle_.begin(); next != idle_.end() && split_->has_work();) {
        const std::size_t rank = *next++;
        if (auto order = split_->next_of_own(rank)) assign(rank, std::move(*order));
    }
    for (const auto* ranks : {&idle_, &without_spare_}) {
        for (auto next = ranks->begin(); next != ranks->end() && (!backlog_->empty() || split_->has_work());)
            supply(*next++);
    }
    if (!idle_.empty() && now_s - last_recall_s_ > recall_interval_s) {
        last_recall_s_ = now_s;
        recall_for_idle();
    }
    return std::exchange(orders_, {});
}

void Dispatcher::recall_for_idle() {
    std::vector<std::size_t> full;
    std::size_t awaited = 0;
    for (std::size_t rank = 0; rank < ranks_.size(); ++rank) {
        if (ranks_[rank].recalled) {
            ++awaited;
        } else if (ranks_[rank].evaluations.size() > 1) {
            full.push_back(rank);
        }
    }
    std::ranges::sort(full, {}, [this](std::size_t rank) { return ranks_[rank].evaluations.size(); });
    for (; awaited < idle_.size() && !full.empty(); ++awaited, full.pop_back()) {
        ranks_[full.back()].recalled = true;
        orders_.emplace_back(full.back(), Order{Order::Kind::recall});
    }
}

}  // namespace meritsweep
