#include "sweep/split_work.hpp"

#include <algorithm>

namespace meritsweep {

SplitWork::SplitWork(const BoundJob& job, Backlog& backlog, std::size_t ranks, const std::string& folder,
                     std::string version, Resumption resumption)
    : job_(&job),
      backlog_(&backlog),
      folder_(parts_folder(folder)),
      version_(std::move(version)),
      resumption_(std::move(resumption)),
      group_of_(ranks) {}

SplitWork::Place SplitWork::place_of(std::uint64_t projection, std::uint64_t index) const {
    return {projection, index - index % job_->projections[projection].group_size()};
}

void SplitWork::file(std::uint64_t group) {
    const auto keep_in = [group](std::set<std::uint64_t>& groups, bool belongs) {
        if (belongs) {
            groups.insert(group);
        } else {
            groups.erase(group);
        }
    };
    const OpenGroup& own = groups_.at(group).group;
    keep_in(unfinished_, !own.is_finished());
    keep_in(with_work_, own.has_work());
    keep_in(with_untried_, own.has_untried());
}

std::uint64_t SplitWork::open(std::uint64_t projection, std::uint64_t index) {
    const Place place = place_of(projection, index);
    if (const auto known = by_place_.find(place); known != by_place_.end()) return known->second;
    const Projection& own = job_->projections[projection];
    Cursor cursor(own);
    cursor.move_to(index);
    const std::string name = part_file_name(own, cursor, version_);
    // Another study may have the same costly values.
    std::uint64_t& group = by_name_[name];
    if (group == 0) {
        group = ++last_group_;
        PartFile parts(folder_ + "/" + name);
        if (const std::uint64_t count = parts.count_parts(); count > 0) resumption_(projection, index, count);
        groups_.emplace(group, Entry{{std::move(parts), job_->job.patience.time_limit_s, last_sum_}, name});
    }
    groups_.at(group).places.push_back(place);
    by_place_[place] = group;
    for (Batch& batch : backlog_->take_group(projection, place.second))
        backlog_->put_back(take_back(std::move(batch)));
    return group;
}

std::vector<Finished> SplitWork::take_in(std::size_t rank, std::vector<Finished> delivered) {
    const auto is_plain = [](const Finished& one) { return one.sum == 0 && !one.handover; };
    if (groups_.empty() && std::ranges::all_of(delivered, is_plain)) return delivered;
    std::vector<Finished> ended;
    for (Finished& finished : delivered) {
        if (finished.handover) {
            const std::uint64_t group = open(finished.projection, finished.index);
            Entry& entry = groups_.at(group);
            const std::uint64_t sum = entry.group.take_over(std::move(finished), ended);
            entry.sums.insert(sum);
            by_sum_[sum] = group;
            file(group);
            if (!has_group(rank)) join(rank, group);
        } else if (finished.sum != 0) {
            const auto group = by_sum_.find(finished.sum);
            if (group == by_sum_.end()) continue;
            groups_.at(group->second).group.take_part(std::move(finished), ended);
            file(group->second);
        } else {
            if (const auto group = by_place_.find(place_of(finished.projection, finished.index));
                group != by_place_.end()) {
                groups_.at(group->second).group.settle(finished);
                file(group->second);
            }
            ended.push_back(std::move(finished));
        }
    }
    return ended;
}

Batch SplitWork::take_back(Batch batch) {
    const auto give = [this](std::uint64_t group, Batch own) {
        groups_.at(group).group.take_back(std::move(own));
        file(group);
    };
    Batch rest{batch.projection};
    if (batch.sum != 0) {
        if (const auto group = by_sum_.find(batch.sum); group != by_sum_.end())
            give(group->second, std::move(batch));
        return rest;
    }
    const std::uint64_t group_size = job_->projections[batch.projection].group_size();
    while (batch.size > 0) {
        const auto [first, count] = batch.ranges.front();
        const auto next = by_place_.lower_bound(place_of(batch.projection, first));
        const bool is_ahead = next != by_place_.end() && next->first.first == batch.projection;
        const std::uint64_t start = is_ahead ? next->first.second : first + count;
        if (start > first) {
            rest.push_back(batch.take_front(std::min(count, start - first)).ranges.front());
        } else {
            give(next->second, batch.take_front(std::min(count, start + group_size - first)));
        }
    }
    return rest;
}

void SplitWork::leave_group(std::size_t rank) {
    if (const auto entry = groups_.find(std::exchange(group_of_[rank], 0)); entry != groups_.end())
        --entry->second.ranks;
}

void SplitWork::join(std::size_t rank, std::uint64_t group) {
    leave_group(rank);
    group_of_[rank] = group;
    ++groups_.at(group).ranks;
}

Order SplitWork::next_of(std::uint64_t group) {
    const std::size_t sharers = backlog_->empty() ? (group_of_.size() - 1) / unfinished_.size() + 1 : 1;
    Order order = groups_.at(group).group.next_order(sharers);
    file(group);
    return order;
}

std::optional<Order> SplitWork::next_of_own(std::size_t rank) {
    if (!with_work_.contains(group_of_[rank])) return {};
    return next_of(group_of_[rank]);
}

std::optional<Order> SplitWork::next_of_other(std::size_t rank, bool is_idle) {
    const auto ranks_of = [this](std::uint64_t group) { return groups_.at(group).ranks; };
    if (!with_work_.empty()) {
        const std::uint64_t group = std::ranges::min(with_work_, {}, ranks_of);
        if (ranks_of(group) > 0 && !backlog_->empty()) return {};
        join(rank, group);
        return next_of(group);
    }
    if (!is_idle || !backlog_->empty() || with_untried_.empty()) return {};
    const std::uint64_t group = *with_untried_.begin();
    join(rank, group);
    Order order = groups_.at(group).group.next_untried();
    file(group);
    return order;
}

void SplitWork::save() {
    for (auto& [number, entry] : groups_) {
        if (!entry.group.is_finished() || entry.group.has_failure()) entry.group.file().save();
    }
}

void SplitWork::tidy() {
    for (auto next = groups_.begin(); next != groups_.end();) {
        Entry& entry = next->second;
        if (!entry.group.is_finished()) {
            ++next;
            continue;
        }
        if (!entry.group.has_failure()) remove_part_file(entry.group.file().path());
        unsettled_s_ += entry.group.unsettled_s();
        by_name_.erase(entry.name);
        for (const Place& place : entry.places) by_place_.erase(place);
        for (const std::uint64_t sum : entry.sums) by_sum_.erase(sum);
        next = groups_.erase(next);
    }
}

SplitProgress SplitWork::progress() const {
    SplitProgress progress{.unsettled_s = unsettled_s_};
    for (const auto& [number, entry] : groups_) {
        progress.unsettled_s += entry.group.unsettled_s();
        entry.group.add_to(progress);
    }
    return progress;
}

std::optional<std::uint64_t> SplitWork::asker_of(std::uint64_t sum) const {
    const auto group = by_sum_.find(sum);
    if (group == by_sum_.end()) return {};
    return groups_.at(group->second).group.asker_of(sum);
}

}  // namespace meritsweep
