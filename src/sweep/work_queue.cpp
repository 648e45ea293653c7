#include "sweep/work_queue.hpp"

#include <algorithm>
#include <utility>

namespace meritsweep {
namespace {

/// With the master's own delay before a commit, this bounds the finished work that a kill can lose.
constexpr double longest_hold_s = 0.6;
constexpr std::size_t delivery_bytes = std::size_t{2} << 20U;
constexpr std::size_t most_held_bytes = 4 * delivery_bytes;

}  // namespace

void WorkQueue::obey(Order order) {
    if (order.kind == Order::Kind::recall) give_back();
    if (order.kind != Order::Kind::work) return;
    batches_.push_back({std::move(order.batch)});
    if (!order.dossier.empty())
        batches_.back().dossier = std::make_shared<const std::string>(std::move(order.dossier));
}

void WorkQueue::give_back_last() {
    delivery_.given_back.push_back(std::move(batches_.back().batch));
    batches_.pop_back();
    ++delivery_.batches_ended;
}

void WorkQueue::give_back() {
    delivery_.answers_recall = urgent_ = true;
    if (batches_.size() > 1) {
        give_back_last();
    } else if (!batches_.empty()) {
        Batch& batch = batches_.back().batch;
        delivery_.given_back.push_back(batch.take_back((batch.size + (under_way_ > 0 ? 1 : 0)) / 2));
    }
}

bool WorkQueue::can_begin() const {
    return under_way_ == 0 && !batches_.empty() && held_bytes_ < most_held_bytes;
}

Batch WorkQueue::next(std::uint64_t count) const {
    const Batch& whole = batches_.front().batch;
    Batch batch{whole.projection, whole.sum};
    for (const auto& range : whole.ranges) {
        if (batch.size == count) break;
        batch.push_back({range.first, std::min(range.count, count - batch.size)});
    }
    return batch;
}

Finished WorkQueue::begin() {
    ++under_way_;
    Batch& batch = batches_.front().batch;
    return {.projection = batch.projection, .index = batch.pop_front(), .sum = batch.sum};
}

void WorkQueue::finish(Finished finished) {
    --under_way_;
    held_bytes_ += sizeof finished + finished.bytes();
    const bool failed = finished.evaluation.status == Status::failed;
    const bool breaks_off = finished.handover || (failed && finished.sum != 0);
    while (breaks_off && batches_.size() > 1) give_back_last();
    Batch& batch = batches_.front().batch;
    // Until something succeeds, the master chooses every next point: the sweep may be hopeless.
    if (breaks_off || (failed && succeeded_in_ != finished.projection))
        delivery_.given_back.push_back(batch.take_back(batch.size));
    if (!failed && !breaks_off && finished.sum == 0) succeeded_in_ = finished.projection;
    const bool batch_ended = batch.size == 0 && under_way_ == 0;
    delivery_.finished.push_back(std::move(finished));
    if (batch_ended) {
        batches_.pop_front();
        ++delivery_.batches_ended;
    }
    urgent_ = urgent_ || batch_ended || failed || breaks_off || held_bytes_ >= delivery_bytes;
}

bool WorkQueue::has_news(double since_delivery_s) const {
    return urgent_ || (!delivery_.finished.empty() && since_delivery_s > longest_hold_s);
}

Delivery WorkQueue::take() {
    held_bytes_ = 0;
    urgent_ = false;
    return std::exchange(delivery_, {});
}

}  // namespace meritsweep
