#include "sweep/master.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <ctime>

#include "core/stop.hpp"
#include "sweep/clock.hpp"
#include "sweep/dispatcher.hpp"

namespace meritsweep {
namespace {

constexpr double commit_interval_s = 0.3;
constexpr std::size_t commit_bytes = std::size_t{24} << 20U;
/// Dealing pauses while a reader keeps this much from being committed.
constexpr std::size_t most_unsaved_bytes = std::size_t{128} << 20U;
constexpr double blocked_warning_s = 3;

double thread_seconds() {
    timespec time{};
    ::clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

std::vector<std::int64_t> contexts_of(const std::vector<Work>& plan) {
    std::vector<std::int64_t> contexts;
    contexts.reserve(plan.size());
    for (const auto& work : plan) contexts.push_back(work.context);
    return contexts;
}

class Master {
public:
    Master(Crew& crew, const BoundJob& job, std::vector<Work> plan, Store& store, const Watchers& watchers)
        : crew_(crew),
          job_(job),
          store_(store),
          watchers_(watchers),
          contexts_(contexts_of(plan)),
          backlog_(job, std::move(plan)),
          dispatcher_(crew.size(), backlog_) {}

    SweepEnd run() {
        SweepEnd end{.reused = backlog_.progress(0).done};
        while (!dispatcher_.is_finished() && !is_asked_to_stop()) {
            const double start_s = thread_seconds();
            auto received = crew_.receive();
            if (received) {
                keep(received->second);
                dispatcher_.note(received->first, received->second);
            }
            if (unsaved_bytes_ < most_unsaved_bytes) {
                for (auto& [rank, order] : dispatcher_.deal(since_start_.seconds()))
                    crew_.send(rank, std::move(order));
            }
            const bool due =
                since_attempt_.seconds() > commit_interval_s || (unsaved_bytes_ > commit_bytes && !blocked_);
            if (due) save();
            if (received || due) end.dispatch_seconds += thread_seconds() - start_s;
        }
        end.stopped = !dispatcher_.is_finished();
        // A kill may follow a signal within a second, so what is here is saved before the rest is gathered.
        crew_.stop();
        if (end.stopped) save();
        while (crew_.is_working()) {
            if (const auto received = crew_.receive()) keep(received->second);
            if (since_attempt_.seconds() > commit_interval_s) save();
        }
        save();
        end.progress = backlog_.progress(since_start_.seconds());
        end.batches = dispatcher_.batches_dealt();

        return end;
    }

private:
    bool is_asked_to_stop() const { return stop_requested() || worker_signalled_; }

    void keep(const Delivery& delivery) {
        worker_signalled_ = worker_signalled_ || delivery.wants_stop;
        // In key order, neighbouring inserts find their page of the store's index in the processor's cache.
        std::vector<const Finished*> by_key;
        by_key.reserve(delivery.finished.size());
        for (const auto& finished : delivery.finished) by_key.push_back(&finished);
        std::ranges::sort(by_key, {}, [](const Finished* finished) {
            return std::string_view(finished->evaluation.parameters);
        });
        for (const Finished* finished : by_key)
            store_.put(contexts_[finished->projection], finished->evaluation);
        for (const auto& finished : delivery.finished) {
            unsaved_bytes_ += sizeof finished + finished.evaluation.bytes();
            const std::size_t hopeless_before = backlog_.hopeless().size();
            backlog_.record(finished);
            if (finished.evaluation.status != Status::failed) continue;
            const Projection& projection = job_.projections[finished.projection];
            Cursor cursor(projection);
            cursor.move_to(finished.index);
            watchers_.failure(projection.study(),
                              {projection.model().name, cursor.description(), finished.evaluation.reason});
            if (backlog_.hopeless().size() == hopeless_before) continue;
            const std::string& study = projection.study().name;
            watchers_.trouble(
                fmt::format("{} stopped early: {} failed at its first points, and at others spread over the "
                            "grid. The last reason: {}",
                            study.empty() ? "The sweep" : "The study " + study, projection.model().name,
                            finished.evaluation.reason));
        }
    }

    void save() {
        const Progress progress = backlog_.progress(since_start_.seconds());
        watchers_.progress(progress);
        since_attempt_.restart();
        if (saved_ == progress.done) return;
        store_.set_document("progress", to_document(progress));
        if (store_.commit(20)) {
            saved_ = progress.done;
            unsaved_bytes_ = 0;
            blocked_.reset();
            warned_ = false;
            return;
        }
        if (!blocked_) blocked_.emplace();
        if (blocked_->seconds() > blocked_warning_s && !std::exchange(warned_, true)) {
            watchers_.trouble(
                "warning: an open query holds results.db. New results wait beside it until it ends.");
        }
    }

    Crew& crew_;
    const BoundJob& job_;
    Store& store_;
    const Watchers& watchers_;
    std::vector<std::int64_t> contexts_;
    Backlog backlog_;
    Dispatcher dispatcher_;
    Stopwatch since_start_;
    Stopwatch since_attempt_;
    std::optional<Stopwatch> blocked_;
    std::size_t unsaved_bytes_ = 0;
    std::optional<std::uint64_t> saved_;
    bool warned_ = false;
    bool worker_signalled_ = false;
};

}  // namespace

SweepEnd run_master(Crew& crew, const BoundJob& job, const std::string& version, Store& store,
                    const Watchers& watchers) {
    auto plan = plan_work(job, &store, version);
    for (const auto& work : plan) {
        if (!work.why_not_reused.empty()) watchers.trouble(work.why_not_reused);
    }
    return Master(crew, job, std::move(plan), store, watchers).run();
}

}  // namespace meritsweep
