#pragma once

#include <algorithm>
#include <deque>

#include "core/model.hpp"

namespace meritsweep {

/// The answers to the last few questions, for the next model that asks the same at one of those points. A key
/// holds the whole question, so nothing can go stale, and no result depends on whether it was found here.
template <class Key, class Answer>
class Recent {
public:
    const Answer* find(const Key& key) const {
        const auto found = std::ranges::find(entries_, key, &Entry::key);
        return found == entries_.end() ? nullptr : &found->answer;
    }

    /// Before a new answer is computed, so that it can have the memory.
    void make_room() {
        constexpr std::size_t most_bytes = 45'000'000;
        for (; entries_.size() >= most_shared_points || bytes_ > most_bytes; entries_.pop_front())
            bytes_ -= entries_.front().bytes;
    }

    void add(Key key, Answer answer, std::size_t bytes) {
        entries_.push_back({std::move(key), std::move(answer), bytes});
        bytes_ += bytes;
    }

private:
    struct Entry {
        Key key;
        Answer answer;
        std::size_t bytes = 0;
    };

    std::deque<Entry> entries_;
    std::size_t bytes_ = 0;
};

}  // namespace meritsweep
