#include "sweep/master.hpp"

#include <ctime>

#include "sweep/dispatcher.hpp"
#include "sweep/stop.hpp"

namespace meritsweep {
namespace {

constexpr double commit_interval_s = 0.3;
constexpr std::size_t commit_bytes = std::size_t{24} << 20U;
constexpr int final_patience_ms = 600000;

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
          dispatcher_(crew, backlog_) {}

    SweepEnd run() {
        const double processor_start_s = thread_seconds();
        SweepEnd end{.reused = backlog_.progress(0).done};
        while (!dispatcher_.is_finished() && !stop_requested() && !worker_signalled_ &&
               !backlog_.is_hopeless()) {
            dispatcher_.deal();
            if (auto received = crew_.receive()) {
                keep(received->second);
                dispatcher_.note(received->first, received->second);
            }
            if (since_commit_.seconds() > commit_interval_s || unsaved_bytes_ > commit_bytes) save(20);
        }
        const bool hopeless = backlog_.is_hopeless();
        // A kill may follow a signal within a second, so what is here is saved before the rest is gathered.
        crew_.stop();
        if (!dispatcher_.is_finished()) save(20);
        while (crew_.is_working()) {
            if (const auto received = crew_.receive()) keep(received->second);
            if (since_commit_.seconds() > commit_interval_s) save(20);
        }
        if (!save(final_patience_ms)) {
            throw std::runtime_error(
                "another program keeps the store locked. Close it, and run the same command again.");
        }
        end.progress = backlog_.progress(since_start_.seconds());
        if (end.progress.done < end.progress.total) {
            end.reason = hopeless ? SweepEnd::Reason::hopeless : SweepEnd::Reason::signal;
        }
        end.batches = dispatcher_.batches_dealt();
        end.dispatch_seconds = thread_seconds() - processor_start_s;
        return end;
    }

private:
    void keep(const Delivery& delivery) {
        worker_signalled_ = worker_signalled_ || delivery.wants_stop;
        for (const auto& finished : delivery.finished) {
            store_.put(contexts_[finished.projection], finished.evaluation);
            unsaved_bytes_ += sizeof finished + finished.evaluation.bytes();
            backlog_.record(finished);
            if (finished.evaluation.status != Status::failed) continue;
            const Projection& projection = job_.projections[finished.projection];
            Cursor cursor(projection);
            cursor.move_to(finished.index);
            watchers_.failure(projection.study(),
                              {projection.model().name, cursor.description(), finished.evaluation.reason});
        }
    }

    bool save(int patience_ms) {
        const Progress progress = backlog_.progress(since_start_.seconds());
        watchers_.progress(progress);
        since_commit_.restart();
        if (progress.done == saved_ && has_saved_) return true;
        store_.set_document("progress", to_document(progress));
        unsaved_bytes_ = 0;
        if (!store_.commit(patience_ms)) return false;
        saved_ = progress.done;
        return has_saved_ = true;
    }

    Crew& crew_;
    const BoundJob& job_;
    Store& store_;
    const Watchers& watchers_;
    std::vector<std::int64_t> contexts_;
    Backlog backlog_;
    Dispatcher dispatcher_;
    Stopwatch since_start_;
    Stopwatch since_commit_;
    std::size_t unsaved_bytes_ = 0;
    std::uint64_t saved_ = 0;
    bool has_saved_ = false;
    bool worker_signalled_ = false;
};

}  // namespace

SweepEnd run_master(Crew& crew, const BoundJob& job, std::vector<Work> plan, Store& store,
                    const Watchers& watchers) {
    return Master(crew, job, std::move(plan), store, watchers).run();
}

}  // namespace meritsweep
