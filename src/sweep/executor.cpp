#include "sweep/executor.hpp"

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <utility>

#include "sweep/clock.hpp"
#include "sweep/evaluator.hpp"

namespace meritsweep {
namespace {

/// With the master's own delay before a commit, this bounds the finished work that a kill can lose.
constexpr double longest_hold_s = 0.6;
constexpr std::size_t delivery_bytes = std::size_t{2} << 20U;
/// Computing pauses while this much waits for a master that cannot keep up.
constexpr std::size_t most_held_bytes = 4 * delivery_bytes;

std::atomic<bool> abandoned{false};

}  // namespace

struct Executor::State {
    std::mutex mutex;
    std::condition_variable wake_thread;
    std::condition_variable wake_owner;
    std::deque<Batch> queue;
    Delivery delivery;
    std::size_t held_bytes = 0;
    Stopwatch since_delivery;
    std::optional<std::uint64_t> succeeded_in;  ///< The projection of the last success.
    bool urgent = false;
    bool busy = false;
    bool closing = false;

    void compute(std::shared_ptr<const BoundJob> job) {
        Evaluator evaluator(std::move(job));
        std::unique_lock lock(mutex);
        while (true) {
            wake_thread.wait(lock,
                             [this] { return closing || (!queue.empty() && held_bytes < most_held_bytes); });
            if (closing) return;
            Finished finished{queue.front().projection, queue.front().pop_front()};
            busy = true;
            lock.unlock();
            finished.evaluation = evaluator.evaluate(finished.projection, finished.index);
            lock.lock();
            busy = false;
            record(std::move(finished));
        }
    }

    void record(Finished finished) {
        held_bytes += sizeof finished + finished.evaluation.bytes();
        const bool failed = finished.evaluation.status == Status::failed;
        // Until something succeeds, the master chooses every next point: the sweep may be hopeless.
        if (failed && succeeded_in != finished.projection) {
            delivery.given_back.push_back(queue.front().take_back(queue.front().size));
        }
        if (!failed) succeeded_in = finished.projection;
        const bool batch_ended = queue.front().size == 0;
        delivery.finished.push_back(std::move(finished));
        if (batch_ended) {
            queue.pop_front();
            ++delivery.batches_ended;
        }
        if (!urgent && (batch_ended || failed || held_bytes >= delivery_bytes)) {
            urgent = true;
            wake_owner.notify_one();
        }
    }
};

Executor::Executor(std::shared_ptr<const BoundJob> job)
    : state_(std::make_shared<State>()), thread_(&State::compute, state_, std::move(job)) {}

Executor::~Executor() {
    std::unique_lock lock(state_->mutex);
    state_->closing = true;
    const bool busy = state_->busy;
    lock.unlock();
    state_->wake_thread.notify_one();
    if (busy) {
        abandoned = true;
        thread_.detach();
    } else {
        thread_.join();
    }
}

void Executor::add(Batch batch) {
    const std::lock_guard lock(state_->mutex);
    state_->queue.push_back(std::move(batch));
    state_->wake_thread.notify_one();
}

void Executor::recall() {
    const std::lock_guard lock(state_->mutex);
    auto& queue = state_->queue;
    Delivery& delivery = state_->delivery;
    delivery.answers_recall = state_->urgent = true;
    if (queue.size() > 1) {
        delivery.given_back.push_back(std::move(queue.back()));
        queue.pop_back();
        ++delivery.batches_ended;
    } else if (!queue.empty()) {
        delivery.given_back.push_back(
            queue.back().take_back((queue.back().size + (state_->busy ? 1 : 0)) / 2));
    }
}

bool Executor::has_news(std::chrono::microseconds patience) {
    std::unique_lock lock(state_->mutex);
    if (patience.count() > 0) state_->wake_owner.wait_for(lock, patience, [this] { return state_->urgent; });
    return state_->urgent ||
           (!state_->delivery.finished.empty() && state_->since_delivery.seconds() > longest_hold_s);
}

Delivery Executor::take() {
    const std::lock_guard lock(state_->mutex);
    state_->held_bytes = 0;
    state_->urgent = false;
    state_->since_delivery.restart();
    state_->wake_thread.notify_one();
    return std::exchange(state_->delivery, {});
}

bool has_abandoned_evaluation() {
    return abandoned;
}

}  // namespace meritsweep
