#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <numeric>
#include <vector>

namespace meritsweep {

/// Follows several sequences of additions side by side, and holds one state for all that have added the
/// same things so far, in whatever order. Merit orders of different days mostly agree on their first k units.
///
/// `Path` has a type `State`, and:
/// - `key(sequence, step)`: a well-mixed number for what that step adds;
/// - `advance(state, sequence, step)`: adds it;
/// - `visit(state, sequence, step)`: is called once after each step, until it answers false.
///
/// At most `most_held` states go on at once. Sequences that would need more start again in a later round.
template <class Path>
class SharedWalk {
public:
    using State = typename Path::State;

    SharedWalk(Path& path, std::size_t sequences, std::size_t most_held)
        : path_(path), most_held_(most_held), waiting_(sequences), visited_(sequences) {
        std::iota(waiting_.begin(), waiting_.end(), 0);
    }

    void run(const State& start) {
        constexpr std::size_t most_in_round = 512;
        while (!waiting_.empty()) {
            const auto end =
                waiting_.begin() + static_cast<std::ptrdiff_t>(std::min(waiting_.size(), most_in_round));
            groups_.assign(1, {0, copy_of(start), {waiting_.begin(), end}});
            waiting_.erase(waiting_.begin(), end);
            for (std::size_t step = 0; !groups_.empty(); ++step) {
                regroup(step);
                for (Group& group : groups_) advance(group, step);
            }
        }
    }

private:
    struct Group {
        std::uint64_t key = 0;
        std::size_t state = 0;
        std::vector<std::size_t> sequences;
    };

    std::size_t copy_of(const State& state) {
        if (free_.empty()) {
            states_.push_back(state);
            return states_.size() - 1;
        }
        const std::size_t place = free_.back();
        free_.pop_back();
        states_[place] = state;
        return place;
    }

    /// By what each sequence has after this step. A new group starts from the state of its first sequence.
    void regroup(std::size_t step) {
        std::vector<Group> next;
        for (const Group& group : groups_) {
            bool is_taken = false;
            for (const std::size_t sequence : group.sequences) {
                const std::uint64_t key = group.key + path_.key(sequence, step);
                if (const auto same = std::ranges::find(next, key, &Group::key); same != next.end()) {
                    same->sequences.push_back(sequence);
                } else if (next.size() == most_held_) {
                    waiting_.push_back(sequence);
                } else {
                    next.push_back({key, is_taken ? copy_of(states_[group.state]) : group.state, {sequence}});
                    is_taken = true;
                }
            }
            if (!is_taken) free_.push_back(group.state);
        }
        groups_ = std::move(next);
    }

    void advance(Group& group, std::size_t step) {
        State& state = states_[group.state];
        path_.advance(state, group.sequences.front(), step);
        std::erase_if(group.sequences, [&](std::size_t sequence) {
            if (step < visited_[sequence]) return false;
            ++visited_[sequence];
            return !path_.visit(state, sequence, step);
        });
    }

    Path& path_;
    std::size_t most_held_;
    std::vector<std::size_t> waiting_;
    std::vector<std::size_t> visited_;  ///< How many steps of each sequence.
    std::vector<Group> groups_;
    std::deque<State> states_;
    std::vector<std::size_t> free_;  ///< States whose memory can be used again.
};

}  // namespace meritsweep
