#include "sweep/dispatcher.hpp"

#include <algorithm>

namespace meritsweep {
namespace {
/// Work that ends sooner than this is not worth moving.
constexpr double recall_interval_s = 0.01;
}  // namespace

Dispatcher::Dispatcher(std::size_t ranks, Backlog& backlog) : backlog_(&backlog), ranks_(ranks) {
    for (std::size_t rank = 0; rank < ranks_.size(); ++rank) file(rank);
}

void Dispatcher::file(std::size_t rank) {
    idle_.erase(rank);
    without_spare_.erase(rank);
    if (ranks_[rank].batches == 0) idle_.insert(rank);
    if (ranks_[rank].batches == 1) without_spare_.insert(rank);
}

void Dispatcher::note(std::size_t rank, Delivery& delivery) {
    Holding& holding = ranks_[rank];
    holding.batches -= delivery.batches_ended;
    for (auto first = delivery.finished.begin(); first != delivery.finished.end();) {
        auto last = std::adjacent_find(first, delivery.finished.end(), [](const auto& one, const auto& next) {
            return next.projection != one.projection || next.index != one.index + 1;
        });
        if (last != delivery.finished.end()) ++last;
        holding.evaluations.remove(first->projection,
                                   {first->index, static_cast<std::uint64_t>(last - first)});
        first = last;
    }
    holding.recalled = holding.recalled && !delivery.answers_recall;
    file(rank);
    for (auto& batch : delivery.given_back) {
        for (const auto& range : batch.ranges) holding.evaluations.remove(batch.projection, range);
        if (delivery.answers_recall && backlog_->empty() && !idle_.empty()) {
            share_among_idle(std::move(batch));
        } else {
            backlog_->put_back(std::move(batch));
        }
    }
    if (!delivery.gives_up.empty()) give_up(rank);
}

void Dispatcher::give_up(std::size_t rank) {
    for (auto& batch : std::exchange(ranks_[rank], {}).evaluations.batches())
        backlog_->put_back(std::move(batch));
    idle_.erase(rank);
    without_spare_.erase(rank);
    ++lost_;
}

void Dispatcher::assign(std::size_t rank, Batch batch) {
    ++ranks_[rank].batches;
    ranks_[rank].evaluations.add(batch);
    ++batches_dealt_;
    file(rank);
    orders_.emplace_back(rank, Order{Order::Kind::work, std::move(batch)});
}

void Dispatcher::share_among_idle(Batch batch) {
    while (batch.size > 0)
        assign(*idle_.begin(), batch.take_front((batch.size + idle_.size() - 1) / idle_.size()));
}

Dispatcher::Orders Dispatcher::deal(double now_s) {
    while (!backlog_->empty() && !(idle_.empty() && without_spare_.empty())) {
        const std::size_t rank = *(idle_.empty() ? without_spare_ : idle_).begin();
        for (Batch& batch : backlog_->next_batches()) assign(rank, std::move(batch));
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
