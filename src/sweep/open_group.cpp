#include "sweep/open_group.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "core/bytes.hpp"

namespace meritsweep {
namespace {

/// While ranks are free, only a sum that is about as quick as its way to them and back stays with one.
constexpr double alone_beside_free_ranks_s = 0.02;
constexpr std::uint64_t parts_remembered = 16;

}  // namespace

void OpenGroup::SumState::set_waiting(std::uint64_t part, bool waits) {
    if (is_waiting[part] == waits) return;
    is_waiting[part] = waits;
    waiting = waits ? waiting + 1 : waiting - 1;
}

OpenGroup::OpenGroup(PartFile file, std::optional<double> time_limit_s, std::uint64_t& last_sum)
    : file_(std::move(file)),
      time_limit_s_(time_limit_s),
      last_sum_(&last_sum),
      answered_before_(file_.answered_sums()) {}

std::vector<OpenGroup::Lead>::iterator OpenGroup::lead_at(std::uint64_t projection, std::uint64_t index) {
    return std::ranges::find_if(
        leads_, [&](const Lead& lead) { return lead.projection == projection && lead.index == index; });
}

double OpenGroup::seconds_of(const std::string& key) const {
    return file_.seconds(key) + sums_.at(key).attempts_s;
}

OpenGroup::SumState& OpenGroup::open_sum(const Finished& finished, const Handover& handover) {
    SumState& state = sums_[handover.key];
    if (state.number != 0) return state;
    state.number = ++*last_sum_;
    state.projection = finished.projection;
    state.asker = finished.index;
    state.sum = handover.sum;
    state.is_waiting.resize(state.sum.parts);
    keys_[state.number] = handover.key;
    for (std::uint64_t part = 0; part < state.sum.parts; ++part)
        state.set_waiting(part, !file_.has(handover.key, PartFile::answer) && !file_.has(handover.key, part));
    state.stored = state.sum.parts - state.waiting;
    return state;
}

void OpenGroup::store_part(const std::string& key, std::uint64_t part, Piece piece) {
    part_s_ += (piece.seconds - part_s_) / static_cast<double>(std::min(++timed_parts_, parts_remembered));
    SumState& state = sums_.at(key);
    if (state.is_complete() || file_.has(key, part)) return;
    file_.add(key, part, piece.seconds, std::move(piece.bytes));
    state.set_waiting(part, false);
    ++state.stored;
}

std::uint64_t OpenGroup::take_over(Finished finished, std::vector<Finished>& failed) {
    Handover& handover = finished.handover.value();
    members_.add_if_absent(finished.projection, finished.index);
    if (const auto lead = lead_at(finished.projection, finished.index); lead != leads_.end())
        leads_.erase(lead);

    double attempt_s = finished.evaluation.seconds;
    unsettled_s_ += attempt_s;
    last_sums_.clear();
    for (auto& [key, answer] : handover.used) {
        sums_.try_emplace(key);
        last_sums_.push_back(key);
        if (!answer || file_.has(key, PartFile::answer)) continue;
        attempt_s -= answer->seconds;
        file_.add(key, PartFile::answer, answer->seconds, std::move(answer->bytes));
    }
    last_sums_.push_back(handover.key);
    SumState& state = open_sum(finished, handover);
    for (std::uint64_t part = 0; part < handover.first_parts.size(); ++part) {
        attempt_s -= handover.first_parts[part].seconds;
        store_part(handover.key, part, std::move(handover.first_parts[part]));
    }
    state.attempts_s += std::max(attempt_s, 0.0);

    if (std::ranges::any_of(leads_, [&](const Lead& lead) { return lead.sums.back() == handover.key; })) {
        followers_share_ = true;
        follow(finished.projection, finished.index);
    } else {
        leads_.push_back({finished.projection, finished.index, last_sums_});
    }
    fail_if_due(handover.key, failed);
    return state.number;
}

void OpenGroup::take_part(Finished part, std::vector<Finished>& failed) {
    const std::string& key = keys_.at(part.sum);
    SumState& state = sums_.at(key);
    unsettled_s_ += part.evaluation.seconds;
    if (part.evaluation.status != Status::failed) {
        store_part(key, part.index, {std::move(part.part), part.evaluation.seconds});
    } else if (!state.failure && !state.is_complete()) {
        state.failure = std::move(part.evaluation.reason);
        state.attempts_s += part.evaluation.seconds;
    }
    fail_if_due(key, failed);
}

void OpenGroup::fail_if_due(const std::string& key, std::vector<Finished>& failed) {
    const auto lead = std::ranges::find_if(leads_, [&](const Lead& one) { return one.sums.back() == key; });
    if (lead == leads_.end() || lead->is_dealt) return;
    std::optional<std::string>& failure = sums_.at(key).failure;
    if (time_limit_s_ && !failure) {
        double seconds = 0;
        for (const auto& own : lead->sums) seconds += seconds_of(own);
        if (seconds > *time_limit_s_) failure = past_time_limit(*time_limit_s_);
    }
    if (!failure) return;
    failed.push_back({lead->projection, lead->index, {"", Status::failed, *failure, 0, "[]"}});
    settle(failed.back());
}

void OpenGroup::settle(Finished& finished) {
    if (!members_.contains(finished.projection, finished.index)) return;
    members_.remove({finished.projection}, {finished.index, 1});
    has_failure_ = has_failure_ || finished.evaluation.status == Status::failed;
    const auto lead = lead_at(finished.projection, finished.index);
    if (lead == leads_.end()) return;
    for (const auto& key : lead->sums) {
        const double seconds = seconds_of(key);
        const double own_s = seconds - std::exchange(sums_.at(key).settled_s, seconds);
        finished.evaluation.seconds += own_s;
        unsettled_s_ -= own_s;
    }
    leads_.erase(lead);
    followers_share_ = false;
}

void OpenGroup::follow(std::uint64_t projection, std::uint64_t index) {
    if (followers_.empty() || followers_.back().projection != projection) followers_.push_back({projection});
    followers_.back().push_back({index, 1});
}

void OpenGroup::take_back(Batch batch) {
    while (batch.size > 0) {
        const std::uint64_t index = batch.pop_front();
        if (batch.sum != 0) {
            const std::string& key = keys_.at(batch.sum);
            sums_.at(key).set_waiting(index, !file_.has(key, index));
        } else if (const auto lead = lead_at(batch.projection, index); lead != leads_.end()) {
            lead->is_dealt = false;
        } else {
            members_.add_if_absent(batch.projection, index);
            follow(batch.projection, index);
        }
    }
}

bool OpenGroup::has_work(const Lead& lead) const {
    const SumState& state = sums_.at(lead.sums.back());
    return !lead.is_dealt && (state.is_complete() || state.waiting > 0);
}

bool OpenGroup::has_work() const {
    if (leads_.empty()) return !followers_.empty();
    return std::ranges::any_of(leads_, [this](const Lead& lead) { return has_work(lead); });
}

Order OpenGroup::next_order(std::size_t sharers) {
    if (leads_.empty()) return order_of_followers(followers_.front().size, sharers);
    Lead& lead = *std::ranges::find_if(leads_, [this](const Lead& one) { return has_work(one); });
    if (SumState& state = sums_.at(lead.sums.back()); !state.is_complete())
        return order_of_parts(state, sharers);
    lead.is_dealt = true;
    Batch batch{lead.projection};
    batch.push_back({lead.index, 1});
    return order_of_evaluations(std::move(batch), lead.sums, sharers);
}

Order OpenGroup::next_untried() {
    return order_of_followers(1, 2);
}

Order OpenGroup::order_of_followers(std::uint64_t count, std::size_t sharers) {
    Batch batch = followers_.front().take_front(count);
    if (followers_.front().size == 0) followers_.pop_front();
    return order_of_evaluations(std::move(batch), last_sums_, sharers);
}

Order OpenGroup::order_of_parts(SumState& state, std::size_t sharers) {
    const double fitting = Backlog::batch_seconds / std::max(part_s_, 1e-6);
    // Batches shrink towards the end, so that the ranks end together.
    const std::uint64_t share = sharers > 1 ? state.waiting / (2 * sharers) : state.waiting;
    const std::uint64_t size =
        std::max<std::uint64_t>(std::min({static_cast<std::uint64_t>(fitting), 4 * timed_parts_, share}), 1);
    Batch batch{.projection = state.projection, .sum = state.number};
    for (std::uint64_t part = 0; batch.size < size; ++part) {
        if (!state.is_waiting[part]) continue;
        state.set_waiting(part, false);
        batch.push_back({part, 1});
    }
    return {.batch = std::move(batch), .dossier = pack(Dossier{state.asker, state.sum.question})};
}

Order OpenGroup::order_of_evaluations(Batch batch, const std::vector<std::string>& sums,
                                      std::size_t sharers) const {
    Dossier dossier;
    if (sharers > 1) dossier.alone_s = alone_beside_free_ranks_s;
    std::set<std::string> keys(sums.begin(), sums.end());
    keys.insert(answered_before_.begin(), answered_before_.end());
    for (const auto& key : keys) {
        const auto state = sums_.find(key);
        if (state != sums_.end() && state->second.failure) continue;
        if (file_.has(key, PartFile::answer)) {
            dossier.known.push_back({key, std::move(file_.read(key, PartFile::answer, 1).front())});
        } else if (state->second.number != 0 && state->second.is_complete()) {
            dossier.known.push_back({key, {}, file_.read(key, 0, state->second.sum.parts)});
        }
    }
    return {.batch = std::move(batch), .dossier = pack(dossier)};
}

void OpenGroup::add_to(SplitProgress& progress) const {
    if (leads_.empty()) return;
    SplitProgress::Group group{leads_.front().projection, members_.size()};
    for (const auto& [key, state] : sums_) {
        group.spent_s += seconds_of(key) - state.settled_s;
        if (state.failure) continue;
        group.left_s += part_s_ * static_cast<double>(state.sum.parts - state.stored);
        progress.parts += state.sum.parts;
        progress.parts_done += state.stored;
    }
    if (timed_parts_ > 0) progress.groups.push_back(group);
}

}  // namespace meritsweep
