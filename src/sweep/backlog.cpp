#include "sweep/backlog.hpp"

#include <algorithm>
#include <map>

namespace meritsweep {
namespace {

constexpr std::uint64_t failures_before_scouting = 8;
constexpr std::uint64_t scout_count = 12;
constexpr double largest_batch = 20000;
/// Where a point takes all the models less than this, the few that can share work are too short a batch.
constexpr double least_shared_seconds = 0.02;

}  // namespace

Backlog::Backlog(const BoundJob& job, std::vector<Work> plan) {
    for (auto& work : plan) {
        tallies_.push_back({&job.projections[work.missing.projection], work.missing.size, work.stored});
        if (work.missing.size > 0) waiting_.push_back(std::move(work.missing));
    }
    // The projections of a study and system are neighbours.
    for (std::size_t i = 0; i < tallies_.size(); ++i) {
        const Projection& own = *tallies_[i].projection;
        for (std::size_t j = i + 1; j < std::min(i + own.study().models.size(), tallies_.size()); ++j) {
            if (!own.shares_work_with(*tallies_[j].projection)) continue;
            tallies_[i].partners.push_back(j);
            tallies_[j].partners.push_back(i);
        }
    }
    // Each large model begins at once, so that a hopeless one shows early and the time left is soon known.
    std::vector<Batch> openings;
    for (auto& batch : waiting_) {
        if (batch.size >= 1000) openings.push_back(batch.take_front(failures_before_scouting));
    }
    waiting_.insert(waiting_.begin(), openings.begin(), openings.end());
}

std::uint64_t Backlog::batch_size(const Batch& source) const {
    const Tally& tally = tallies_[source.projection];
    const std::uint64_t successes = tally.finished - tally.failed;
    const double fitting = std::min(batch_seconds / std::max(tally.recent_seconds, 1e-9), largest_batch);
    std::uint64_t size = std::clamp<std::uint64_t>(static_cast<std::uint64_t>(fitting), 1, 4 * successes + 1);
    // Evaluations that share the costly stages travel together, unless all so far have failed.
    if (!tally.is_doubtful()) {
        const std::uint64_t end = source.ranges.front().first + size;
        const std::uint64_t group = tally.projection->group_size();
        size += (group - end % group) % group;
    }
    return size;
}

/// How many groups the model and its partners take in turn; nothing if it goes alone.
std::optional<std::uint64_t> Backlog::shared_groups(const Tally& tally) const {
    double seconds = tally.recent_seconds * static_cast<double>(tally.projection->group_size());
    bool has_company = false;
    for (const std::uint64_t partner : tally.partners) {
        const Tally& other = tallies_[partner];
        if (other.is_doubtful() || other.finished == other.missing) continue;
        if (other.finished == 0 && !tally.is_doubtful()) return 1;
        has_company = true;
        seconds += other.recent_seconds * static_cast<double>(other.projection->group_size());
    }
    if (!has_company || tally.is_doubtful() || seconds < least_shared_seconds) return std::nullopt;
    return std::clamp<std::uint64_t>(static_cast<std::uint64_t>(batch_seconds / seconds), 1,
                                     most_shared_points);
}

std::vector<Batch> Backlog::next_batches() {
    Batch& source = waiting_.front();
    const Tally& tally = tallies_[source.projection];
    const auto groups = shared_groups(tally);
    if (!groups) {
        std::vector batches{source.take_front(batch_size(source))};
        if (source.size == 0) waiting_.pop_front();
        return batches;
    }
    const std::uint64_t first = source.ranges.front().first / tally.projection->group_size();
    std::vector<Batch> batches;
    const auto take_from = [&](Batch& other) {
        const std::uint64_t group = tallies_[other.projection].projection->group_size();
        if (Batch batch = other.take_within({first * group, *groups * group}); batch.size > 0)
            batches.push_back(std::move(batch));
    };
    take_from(source);
    for (Batch& other : waiting_) {
        if (std::ranges::count(tally.partners, other.projection) > 0 &&
            !tallies_[other.projection].is_doubtful())
            take_from(other);
    }
    std::erase_if(waiting_, [](const Batch& batch) { return batch.size == 0; });
    return batches;
}

void Backlog::put_back(Batch batch) {
    if (batch.size == 0 || tallies_[batch.projection].dropped) return;
    const auto after_scouts = std::ranges::find_if(waiting_, [this](const Batch& other) {
        return !tallies_[other.projection].scouts.contains(other.ranges.front().first);
    });
    waiting_.insert(after_scouts, std::move(batch));
}

std::vector<Batch> Backlog::take_group(std::uint64_t projection, std::uint64_t first) {
    Tally& tally = tallies_[projection];
    tally.is_split = true;
    std::vector<Batch> batches;
    const std::uint64_t size = tally.projection->group_size();
    if (size == 1) return batches;
    for (Batch& batch : waiting_) {
        if (batch.projection == projection) batches.push_back(batch.take_within({first, size}));
    }
    std::erase_if(waiting_, [](const Batch& batch) { return batch.size == 0; });
    return batches;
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

/// Also sets `begun` and `may_take_longer`.
double Backlog::work_left_s(const SplitProgress& split, Progress& progress) const {
    std::map<std::uint64_t, SplitProgress::Group> open;
    double timed = 0;
    double timed_s = 0;
    for (const auto& [projection, evaluations, spent_s, left_s] : split.groups) {
        SplitProgress::Group& all = open[projection];
        all = {projection, all.evaluations + evaluations, all.spent_s + spent_s, all.left_s + left_s};
        timed += static_cast<double>(evaluations);
        timed_s += spent_s + left_s;
    }
    for (const auto& tally : tallies_) {
        timed += static_cast<double>(tally.finished);
        timed_s += tally.seconds;
    }
    double total_s = 0;
    for (std::uint64_t projection = 0; projection < tallies_.size(); ++projection) {
        const Tally& tally = tallies_[projection];
        if (tally.dropped) continue;
        double each_s =
            tally.finished > 0 ? tally.seconds / static_cast<double>(tally.finished) : timed_s / timed;
        auto unbegun = static_cast<double>(tally.missing - tally.finished);
        if (const auto found = open.find(projection); found != open.end()) {
            const SplitProgress::Group& all = found->second;
            const double begun = std::min(static_cast<double>(all.evaluations), unbegun);
            if (tally.finished == 0) {
                each_s = (all.spent_s + all.left_s) / begun;
                progress.may_take_longer = true;
            }
            const double left_s = std::max(all.left_s, each_s * begun - all.spent_s);
            progress.begun += begun * all.spent_s / std::max(all.spent_s + left_s, 1e-9);
            unbegun -= begun;
            total_s += left_s;
        }
        total_s += each_s * unbegun;
    }
    return total_s;
}

Progress Backlog::progress(double seconds, const std::vector<Running>& running,
                           const SplitProgress& split) const {
    Progress progress{.parts = split.parts, .parts_done = split.parts_done};
    double finished = 0;
    double work_done_s = split.unsettled_s;
    for (const auto& tally : tallies_) {
        progress.total += tally.stored + tally.missing;
        progress.done += tally.stored + tally.finished;
        progress.failed += tally.failed;
        finished += static_cast<double>(tally.finished);
        work_done_s += tally.seconds;
    }
    if (work_done_s <= 0 || seconds <= 0 || (finished == 0 && split.groups.empty())) return progress;
    progress.per_second = finished / seconds;
    // The ranks were also busy with what is not yet finished.
    for (const auto& one : running) work_done_s += one.seconds;
    double left_s = seconds * work_left_s(split, progress) / work_done_s;
    for (const auto& one : running) {
        const Tally& tally = tallies_[one.projection];
        if (one.seconds > std::max(tally.longest_seconds, left_s)) return progress;
        // More ranks shorten an evaluation only if it is done in parts.
        if (!tally.is_split) left_s = std::max(left_s, tally.longest_seconds - one.seconds);
    }
    progress.seconds_left = left_s;
    return progress;
}

}  // namespace meritsweep
