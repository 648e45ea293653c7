#include "sweep/master.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <ctime>

#include "core/stop.hpp"
#include "core/text.hpp"
#include "sweep/clock.hpp"
#include "sweep/dispatcher.hpp"

namespace meritsweep {
namespace {

constexpr double commit_interval_s = 0.3;
constexpr std::size_t commit_bytes = std::size_t{24} << 20U;
/// Dealing pauses while a reader keeps this much from being committed.
constexpr std::size_t most_unsaved_bytes = std::size_t{128} << 20U;
constexpr std::size_t most_long_evaluations = 5;
constexpr std::size_t most_retries_told = 20;
constexpr std::size_t most_resumptions_told = 5;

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
    Master(Crew& crew, const BoundJob& job, std::vector<Work> plan, Store& store, const std::string& folder,
           const std::string& version, const Watchers& watchers)
        : crew_(crew),
          job_(job),
          store_(store),
          watchers_(watchers),
          contexts_(contexts_of(plan)),
          backlog_(job, std::move(plan)),
          split_(job, backlog_, crew.size(), folder, version,
                 std::bind_front(&Master::tell_resumption, this)),
          dispatcher_(crew.size(), backlog_, split_),
          running_(crew.size()) {}

    SweepEnd run() {
        SweepEnd end{.reused = backlog_.progress(0).done};
        while (!dispatcher_.is_finished() && !is_asked_to_stop()) {
            const double start_s = thread_seconds();
            auto received = crew_.receive();
            if (received) {
                hear(received->first, received->second);
                keep(dispatcher_.note(received->first, std::move(received->second)));
                if (!dispatcher_.has_ranks()) break;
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
        running_.assign(running_.size(), {});
        // A kill may follow a signal within a second, so what is here is saved before the rest is gathered.
        crew_.stop();
        if (end.stopped) save();
        while (crew_.is_working()) {
            if (auto received = crew_.receive()) {
                hear(received->first, received->second);
                keep(split_.take_in(received->first, std::move(received->second.finished)));
            }
            if (since_attempt_.seconds() > commit_interval_s) save();
        }
        save();
        if (end.stopped && !dispatcher_.has_ranks())
            throw std::runtime_error("no rank is left to compute. What was finished is saved.");
        end.lost = lost_;
        end.progress = backlog_.progress(since_start_.seconds(), {}, split_.progress());
        end.batches = dispatcher_.batches_dealt();

        return end;
    }

private:
    bool is_asked_to_stop() const { return stop_requested() || worker_signalled_; }

    Cursor cursor_at(std::uint64_t projection, std::uint64_t index) const {
        Cursor cursor(job_.projections[projection]);
        cursor.move_to(index);
        return cursor;
    }

    /// "base: zonal at co2_price=50".
    std::string name_of(std::uint64_t number, std::uint64_t index) const {
        const Projection& projection = job_.projections[number];
        const std::string& study = projection.study().name;
        const bool is_alone = projection.size() == 1 && projection.study().systems.size() == 1;
        return fmt::format("{}{}{}", study.empty() ? "" : study + ": ", projection.model().name,
                           is_alone ? "" : " at " + cursor_at(number, index).description());
    }

    void tell_resumption(std::uint64_t projection, std::uint64_t index, std::uint64_t parts) {
        if (++resumptions_ <= most_resumptions_told) {
            watchers_.trouble(fmt::format("note: {} goes on from {}.", name_of(projection, index),
                                          counted(parts, "stored part")));
        } else if (resumptions_ == most_resumptions_told + 1) {
            watchers_.trouble("note: further evaluations go on from their stored parts.");
        }
    }

    void tell_troubles(std::size_t rank, const Delivery& delivery) {
        if (!delivery.trouble.empty() && ++retries_ <= most_retries_told) {
            watchers_.trouble(fmt::format("warning: {} tries an evaluation once more: {}.",
                                          crew_.name_of(rank), delivery.trouble));
        }
        if (delivery.gives_up.empty()) return;
        lost_.push_back(crew_.name_of(rank));
        const std::string& reason = delivery.gives_up;
        watchers_.trouble(
            fmt::format("warning: {} {}{} It is given up, and its work goes to the other ranks.",
                        lost_.back(), reason, reason.ends_with('.') ? "" : "."));
    }

    void hear(std::size_t rank, const Delivery& delivery) {
        worker_signalled_ = worker_signalled_ || delivery.wants_stop;
        running_[rank] = delivery.last ? Running{} : delivery.running;
        tell_troubles(rank, delivery);
    }

    void keep(std::vector<Finished> ended) {
        for (auto& finished : ended) {
            std::string& key = finished.evaluation.parameters;
            if (key.empty()) key = cursor_at(finished.projection, finished.index).key();
        }
        // In key order, neighbouring inserts find their page of the store's index in the processor's cache.
        std::vector<const Finished*> by_key;
        by_key.reserve(ended.size());
        for (const auto& finished : ended) by_key.push_back(&finished);
        std::ranges::sort(by_key, {}, [](const Finished* finished) {
            return std::string_view(finished->evaluation.parameters);
        });
        for (const Finished* finished : by_key)
            store_.put(contexts_[finished->projection], finished->evaluation);
        for (const auto& finished : ended) {
            unsaved_bytes_ += sizeof finished + finished.evaluation.bytes();
            const bool was_hopeless = backlog_.is_hopeless(finished.projection);
            backlog_.record(finished);
            if (finished.evaluation.status != Status::failed) continue;
            const Projection& projection = job_.projections[finished.projection];
            const Cursor cursor = cursor_at(finished.projection, finished.index);
            watchers_.failure(projection.study(),
                              {projection.model().name, cursor.description(), finished.evaluation.reason});
            if (was_hopeless || !backlog_.is_hopeless(finished.projection)) continue;
            const std::string& study = projection.study().name;
            watchers_.trouble(
                fmt::format("{} stopped early: {} failed at its first points, and at others spread over the "
                            "grid. {}The last reason: {}",
                            study.empty() ? "The sweep" : "The study " + study, projection.model().name,
                            projection.study().models.size() > 1 ? "The other models go on. " : "",
                            finished.evaluation.reason));
        }
    }

    Progress show_progress() const {
        std::vector<std::size_t> ranks;
        std::vector<Running> running;
        for (std::size_t rank = 0; rank < running_.size(); ++rank) {
            if (running_[rank].seconds == 0) continue;
            ranks.push_back(rank);
            running.push_back(running_[rank]);
        }
        std::ranges::stable_sort(ranks, std::greater(),
                                 [this](std::size_t rank) { return running_[rank].seconds; });
        while (ranks.size() > most_long_evaluations) ranks.pop_back();
        std::vector<LongEvaluation> longest;
        for (const std::size_t rank : ranks) {
            const auto& [projection, index, seconds, sum] = running_[rank];
            const auto evaluation = sum == 0 ? index : split_.asker_of(sum);
            if (!evaluation) continue;
            longest.push_back(
                {fmt::format("{}{}, by {}", name_of(projection, *evaluation),
                             sum == 0 ? "" : fmt::format(", part {}", index + 1), crew_.name_of(rank)),
                 seconds});
        }
        const Progress progress = backlog_.progress(since_start_.seconds(), running, split_.progress());
        watchers_.progress(progress, longest);
        return progress;
    }

    void save() {
        const Progress progress = show_progress();
        since_attempt_.restart();
        if (const std::pair reached(progress.done, progress.parts_done); saved_ != reached || blocked_) {
            store_.set_document("progress", to_document(progress));
            blocked_ = !store_.commit(20);
            saved_ = reached;
        }
        // After the store, which refuses a run that another has taken over from.
        split_.save();
        if (blocked_) return;
        unsaved_bytes_ = 0;
        split_.tidy();
    }

    Crew& crew_;
    const BoundJob& job_;
    Store& store_;
    const Watchers& watchers_;
    std::vector<std::int64_t> contexts_;
    Backlog backlog_;
    SplitWork split_;
    Dispatcher dispatcher_;
    std::vector<Running> running_;  ///< By rank.
    std::vector<std::string> lost_;
    std::size_t retries_ = 0;
    std::size_t resumptions_ = 0;
    Stopwatch since_start_;
    Stopwatch since_attempt_;
    std::size_t unsaved_bytes_ = 0;
    std::optional<std::pair<std::uint64_t, std::uint64_t>> saved_;  ///< Evaluations and parts.
    bool blocked_ = false;
    bool worker_signalled_ = false;
};

}  // namespace

SweepEnd run_master(Crew& crew, const BoundJob& job, const std::string& version, Store& store,
                    const std::string& folder, const Watchers& watchers) {
    watchers.begun(run_from(store.document("run").value()));
    auto plan = plan_work(job, &store, version);
    for (const auto& work : plan) {
        if (!work.why_not_reused.empty()) watchers.trouble(work.why_not_reused);
    }
    return Master(crew, job, std::move(plan), store, folder, version, watchers).run();
}

}  // namespace meritsweep
