#pragma once

#include <cstdint>
#include <deque>

namespace meritsweep {

struct IndexRange {
    std::uint64_t first = 0;
    std::uint64_t count = 0;
};

/// Some evaluations of one projection, or some parts of one of its sums, by their numbers, in the order in
/// which to do them.
struct Batch {
    std::uint64_t projection = 0;
    std::uint64_t sum = 0;  ///< The master's number for it; 0 for evaluations.
    std::deque<IndexRange> ranges;
    std::uint64_t size = 0;

    void push_back(IndexRange range);

    /// Split off up to `count` evaluations.
    Batch take_front(std::uint64_t count);
    Batch take_back(std::uint64_t count);

    /// Splits off those within the range, as far as they are in rising order.
    Batch take_within(IndexRange range);

    std::uint64_t pop_front();
    void erase(std::uint64_t evaluation);
};

}  // namespace meritsweep
