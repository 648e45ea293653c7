#include "sweep/executor.hpp"

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <utility>

#include "sweep/clock.hpp"
#include "sweep/evaluator.hpp"
#include "sweep/work_queue.hpp"

namespace meritsweep {
namespace {

std::atomic<bool> abandoned{false};

}  // namespace

struct Executor::State {
    std::mutex mutex;
    std::condition_variable wake_thread;
    std::condition_variable wake_owner;
    WorkQueue queue;
    Stopwatch since_delivery;
    bool closing = false;

    void compute(std::shared_ptr<const BoundJob> job) {
        Evaluator evaluator(std::move(job));
        std::unique_lock lock(mutex);
        while (true) {
            wake_thread.wait(lock, [this] { return closing || queue.can_begin(); });
            if (closing) return;
            Finished finished = queue.begin();
            lock.unlock();
            finished.evaluation = evaluator.evaluate(finished.projection, finished.index);
            lock.lock();
            const bool was_urgent = queue.is_urgent();
            queue.finish(std::move(finished));
            if (queue.is_urgent() && !was_urgent) wake_owner.notify_one();
        }
    }
};

Executor::Executor(std::shared_ptr<const BoundJob> job)
    : state_(std::make_shared<State>()), thread_(&State::compute, state_, std::move(job)) {}

Executor::~Executor() {
    std::unique_lock lock(state_->mutex);
    state_->closing = true;
    const bool busy = state_->queue.is_busy();
    lock.unlock();
    state_->wake_thread.notify_one();
    if (busy) {
        abandoned = true;
        thread_.detach();
    } else {
        thread_.join();
    }
}

void Executor::obey(Order order) {
    const std::lock_guard lock(state_->mutex);
    state_->queue.obey(std::move(order));
    state_->wake_thread.notify_one();
}

bool Executor::has_news(std::chrono::microseconds patience) {
    std::unique_lock lock(state_->mutex);
    if (patience.count() > 0)
        state_->wake_owner.wait_for(lock, patience, [this] { return state_->queue.is_urgent(); });
    return state_->queue.has_news(state_->since_delivery.seconds());
}

Delivery Executor::take() {
    const std::lock_guard lock(state_->mutex);
    state_->since_delivery.restart();
    state_->wake_thread.notify_one();
    return state_->queue.take();
}

bool has_abandoned_evaluation() {
    return abandoned;
}

}  // namespace meritsweep
