#include "sweep/backlog.hpp"

#include <algorithm>

namespace meritsweep {
namespace {

constexpr std::uint64_t failures_before_scouting = 8;
constexpr std::uint64_t scout_count = 12;
constexpr double largest_batch = 20000;

}  // namespace

Backlog::Backlog(const BoundJob& job, std::vector<Work> plan) {
    for (auto& work : plan) {
        tallies_.push_back({&job.projections[work.missing.projection], work.missing.size, work.stored});
        if (work.missing.size > 0) waiting_.push_back(std::move(work.missing));
    }
    // Each large model begins at once, so that a hopeless one shows early and the time left is soon known.
    std::vector<Batch> openings;
    for (auto& batch : waiting_) {
        if (batch.size >= 1000) openings.push_back(batch.take_front(failures_before_scouting));
    }
    waiting_.insert(waiting_.begin(), openings.begin(), openings.end());
}

Batch Backlog::next_batch() {
    Batch& source = waiting_.front();
    const Tally& tally = tallies_[source.projection];
    const std::uint64_t successes = tally.finished - tally.failed;
    const double fitting = std::min(batch_seconds / std::max(tally.recent_seconds, 1e-9), largest_batch);
    std::uint64_t size = std::clamp<std::uint64_t>(static_cast<std::uint64_t>(fitting), 1, 4 * successes + 1);
    // Evaluations that share the costly stages travel together, unless all so far have failed.
    if (successes > 0 || tally.failed == 0) {
        const std::uint64_t end = source.ranges.front().first + size;
        const std::uint64_t group = tally.projection->group_size();
        size += (group - end % group) % group;
    }
    Batch batch = source.take_front(size);
    if (source.size == 0) waiting_.pop_front();
    return batch;
}

void Backlog::put_back(Batch batch) {
    if (batch.size == 0 || tallies_[batch.projection].dropped) return;
    const auto after_scouts = std::ranges::find_if(waiting_, [this](const Batch& other) {
        return !tallies_[other.projection].scouts.contains(other.ranges.front().first);
    });
    waiting_.insert(after_scouts, std::move(batch));
}

void Backlog::record(const Finished& finished) {
    Tally& tally = tallies_[finished.projection];
    ++tally.finished;
    tally.seconds += finished.evaluation.seconds;
    tally.longest_seconds = std::max(tally.longest_seconds, finished.evaluation.seconds);
    const double memory =
        std::clamp(batch_seconds / std::max(tally.recent_seconds, 1e-9), 8.0, largest_batch);
    tally.recent_seconds += (finished.evaluation.seconds - tally.recent_seconds) /
                            std::min(static_cast<double>(tally.finished), memory);
    if (finished.evaluation.status != Status::failed) return;
    ++tally.failed;
    if (tally.failed < tally.finished || tally.stored > 0) return;
    if (tally.scouts.empty()) {
        // Tried at each failure, because the bulk of the work may still be with a rank that has yet to give
        // it back.
        if (tally.failed >= failures_before_scouting && !tally.dropped) send_scouts(finished.projection);
    } else if (tally.scouts.erase(finished.index) > 0 && tally.scouts.empty()) {
        hopeless_.push_back(finished.projection);
        tally.dropped = true;
        std::erase_if(waiting_, [this](const Batch& batch) { return tallies_[batch.projection].dropped; });
    }
}

void Backlog::send_scouts(std::uint64_t projection) {
    Batch all{projection};
    for (const auto& batch : waiting_) {
        if (batch.projection != projection) continue;
        for (const auto& range : batch.ranges) all.push_back(range);
    }
    if (all.size < 2 * scout_count) return;
    std::erase_if(waiting_, [&](const Batch& batch) { return batch.projection == projection; });
    Batch scouts{projection};
    Batch rest{projection};
    for (std::uint64_t left = scout_count; left > 0; --left) {
        for (const auto& range : all.take_front(all.size / left - 1).ranges) rest.push_back(range);
        const std::uint64_t scout = all.pop_front();
        scouts.push_back({scout, 1});
        tallies_[projection].scouts.insert(scout);
    }
    put_back(std::move(rest));
    put_back(std::move(scouts));
}

Progress Backlog::progress(double seconds, const std::vector<Running>& running) const {
    Progress progress;
    double finished = 0;
    double work_done_s = 0;
    for (const auto& tally : tallies_) {
        progress.total += tally.stored + tally.missing;
        progress.done += tally.stored + tally.finished;
        progress.failed += tally.failed;
        finished += static_cast<double>(tally.finished);
        work_done_s += tally.seconds;
    }
    if (work_done_s <= 0 || seconds <= 0) return progress;
    double work_left_s = 0;
    for (const auto& tally : tallies_) {
        const double each_s =
            tally.finished > 0 ? tally.seconds / static_cast<double>(tally.finished) : work_done_s / finished;
        if (!tally.dropped) work_left_s += each_s * static_cast<double>(tally.missing - tally.finished);
    }
    progress.per_second = finished / seconds;
    // The ranks were also busy with what is not yet finished.
    for (const auto& one : running) work_done_s += one.seconds;
    double left_s = seconds * work_left_s / work_done_s;
    for (const auto& one : running) {
        const Tally& tally = tallies_[one.projection];
        if (one.seconds > std::max(tally.longest_seconds, left_s)) return progress;
        // More ranks do not shorten one evaluation.
        left_s = std::max(left_s, tally.longest_seconds - one.seconds);
    }
    progress.seconds_left = left_s;
    return progress;
}

}  // namespace meritsweep
