#include "sweep/executor.hpp"

#include <fmt/format.h>

#include <utility>

#include "core/stop.hpp"

namespace meritsweep {
namespace {

constexpr int watch_interval_ms = 20;
constexpr std::uint64_t most_offered = 4000;
constexpr int most_idle_losses = 3;
/// The master hears of an evaluation that has run this long, and then again as often.
constexpr double noteworthy_s = 1;

/// The times of parts add up towards the time limit, so they must not count a suspension of the whole job.
/// `awake_s` is how long the rank has been awake since it sent the batch, give or take a moment.
void discount_suspension(Finished& finished, double awake_s) {
    if (finished.evaluation.seconds < awake_s + 1 || (finished.sum == 0 && !finished.handover)) return;
    finished.evaluation.seconds = awake_s;
    if (!finished.handover) return;
    for (Piece& part : finished.handover->first_parts) part.seconds = std::min(part.seconds, awake_s);
    for (UsedSum& used : finished.handover->used) {
        if (used.answer) used.answer->seconds = std::min(used.answer->seconds, awake_s);
    }
}

}  // namespace

Executor::Executor(ChildMaker make_child, const Patience& patience)
    : make_child_(std::move(make_child)), patience_(patience) {
    const Lock lock(mutex_);
    replace_child();
}

Executor::~Executor() {
    Lock lock(mutex_);
    closing_ = true;
    lock.unlock();
    wake_thread_.notify_one();
    if (thread_.joinable()) thread_.join();
}

// Only the owner's thread starts children: they end with the thread that made them, and a copy of the process
// is safe only while no other thread is at work.
void Executor::replace_child() {
    if (!std::exchange(needs_child_, false)) return;
    if (thread_.joinable()) thread_.join();
    child_.reset();
    if (!gives_up_.empty()) return;
    try {
        child_ = make_child_();
        thread_ = std::thread(&Executor::feed_child, this);
    } catch (const std::exception& error) {
        gives_up_ = error.what();
    }
}

void Executor::feed_child() {
    Lock lock(mutex_);
    std::shared_ptr<const std::string> dossier;  // The child's.
    while (await_answer(lock) && gives_up_.empty()) {
        if (std::exchange(has_work_, false)) idle_losses_ = 0;
        wake_thread_.wait(lock, [this] { return closing_ || owed_.size > 0 || queue_.can_begin(); });
        if (closing_) return;
        Assignment assignment{owed_.size > 0 ? owed_
                                             : queue_.next(std::min(4 * answered_ + 1, most_offered))};
        if (std::exchange(dossier, queue_.dossier()) != queue_.dossier())
            assignment.dossier = dossier ? *dossier : "";
        answered_ = 0;
        child_->tether().reset_count();
        const std::string bytes = pack(assignment);
        assignment.dossier.reset();
        child_->tether().channel.send(bytes);
        has_work_ = true;
    }
    has_work_ = false;
    running_ = {};
    needs_child_ = true;
    wake_owner_.notify_one();
}

bool Executor::await_answer(Lock& lock) {
    Tether& tether = child_->tether();
    WakingTime time;
    double begun_s = 0;
    double awake_s = 0;
    for (std::uint64_t begun = 1; !closing_;) {
        lock.unlock();
        const auto bytes = tether.channel.receive(watch_interval_ms);
        Delivery part = bytes ? unpack<Delivery>(*bytes) : Delivery{};
        const std::string fate = !bytes && tether.channel.is_closed() ? child_->fate() : "";
        const double now_s = time.tick();
        for (Finished& finished : part.finished) discount_suspension(finished, now_s);
        if (now_s - awake_s > patience_.worker_timeout_s / 20 && !child_->is_halted()) awake_s = now_s;
        lock.lock();
        running_ = {};
        accept(part);
        if (part.last) return true;
        if (bytes) continue;
        if (const std::uint64_t count = tether.begun(); std::exchange(begun, count) != count) begun_s = now_s;
        const bool is_evaluating = has_work_ && begun > answered_;
        if (is_evaluating) {
            claim(begun);
            const std::uint64_t index = Batch(owed_).take_front(begun - answered_).take_back(1).pop_front();
            running_ = {owed_.projection, index, now_s - begun_s, owed_.sum};
        }
        const bool is_late = patience_.time_limit_s && running_.seconds > *patience_.time_limit_s;
        std::string loss;
        if (is_late) loss = past_time_limit(*patience_.time_limit_s);
        if (now_s - awake_s > patience_.worker_timeout_s)
            loss = fmt::format("its process was halted for {:g} s", patience_.worker_timeout_s);
        if (!fate.empty()) loss = "its process " + fate;
        if (loss.empty()) continue;
        settle_loss(loss, is_evaluating, !is_late);
        break;
    }
    return false;
}

void Executor::accept(Delivery& part) {
    if (!part.gives_up.empty()) gives_up_ = part.gives_up;
    if (part.finished.empty()) return;
    claim(answered_ + part.finished.size());
    answered_ += part.finished.size();
    owed_.take_front(part.finished.size());
    if (owed_.size == 0) suspects_.clear();
    for (auto& finished : part.finished) queue_.finish(std::move(finished));
    if (queue_.is_urgent()) wake_owner_.notify_one();
}

void Executor::claim(std::uint64_t begun) {
    while (answered_ + owed_.size < begun) {
        const Finished next = queue_.begin();
        owed_.projection = next.projection;
        owed_.sum = next.sum;
        owed_.push_back({next.index, 1});
    }
}

void Executor::settle_loss(const std::string& reason, bool was_evaluating, bool tries_again) {
    if (stop_requested()) return;  // A scheduler signals every process.
    if (!was_evaluating) {
        if (++idle_losses_ == most_idle_losses) gives_up_ = "cannot compute: " + reason;
        return;
    }
    idle_losses_ = 0;
    if (tries_again && suspects_.insert(running_.index).second) {
        trouble_ = reason;
        return;
    }
    owed_.erase(running_.index);
    if (owed_.size == 0) suspects_.clear();
    queue_.finish({running_.projection,
                   running_.index,
                   {"", Status::failed, reason, running_.seconds, "[]"},
                   running_.sum});
}

void Executor::obey(Order order) {
    const Lock lock(mutex_);
    if (order.kind == Order::Kind::recall && has_work_) {
        child_->tether().allow_no_more();
        claim(child_->tether().begun());
    }
    queue_.obey(std::move(order));
    wake_thread_.notify_one();
}

bool Executor::is_urgent() const {
    return queue_.is_urgent() || needs_child_ || !trouble_.empty();
}

bool Executor::has_news(std::chrono::microseconds patience) {
    Lock lock(mutex_);
    if (patience.count() > 0) wake_owner_.wait_for(lock, patience, [this] { return is_urgent(); });
    replace_child();
    const double quiet_s = since_delivery_.seconds();
    return is_urgent() || !gives_up_.empty() || queue_.has_news(quiet_s) ||
           std::min(running_.seconds, quiet_s) > noteworthy_s;
}

Delivery Executor::take() {
    const Lock lock(mutex_);
    since_delivery_.restart();
    wake_thread_.notify_one();
    Delivery delivery = queue_.take();
    if (running_.seconds > noteworthy_s) delivery.running = running_;
    delivery.trouble = std::exchange(trouble_, {});
    if (!child_) delivery.gives_up = std::exchange(gives_up_, {});
    return delivery;
}

}  // namespace meritsweep
