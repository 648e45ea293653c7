#include "sweep/batch.hpp"

#include <algorithm>

namespace meritsweep {

void Batch::push_back(IndexRange range) {
    if (range.count == 0) return;
    if (!ranges.empty() && ranges.back().first + ranges.back().count == range.first) {
        ranges.back().count += range.count;
    } else {
        ranges.push_back(range);
    }
    size += range.count;
}

Batch Batch::take_front(std::uint64_t count) {
    Batch taken{projection, sum};
    while (taken.size < count && !ranges.empty()) {
        IndexRange& front = ranges.front();
        const std::uint64_t part = std::min(front.count, count - taken.size);
        taken.push_back({front.first, part});
        front = {front.first + part, front.count - part};
        if (front.count == 0) ranges.pop_front();
    }
    size -= taken.size;
    return taken;
}

Batch Batch::take_back(std::uint64_t count) {
    Batch other = take_front(size - std::min(size, count));
    std::swap(*this, other);
    return other;
}

Batch Batch::take_within(IndexRange range) {
    const auto count_before = [this](std::uint64_t end) {
        std::uint64_t count = 0;
        for (const IndexRange& own : ranges) {
            if (own.first >= end) break;
            count += std::min(own.count, end - own.first);
            if (own.first + own.count > end) break;
        }
        return count;
    };
    const Batch before = take_front(count_before(range.first));
    Batch taken = take_front(count_before(range.first + range.count));
    ranges.insert(ranges.begin(), before.ranges.begin(), before.ranges.end());
    size += before.size;
    return taken;
}

std::uint64_t Batch::pop_front() {
    const std::uint64_t evaluation = ranges.front().first++;
    if (--ranges.front().count == 0) ranges.pop_front();
    --size;
    return evaluation;
}

void Batch::erase(std::uint64_t evaluation) {
    Batch rest{projection, sum};
    for (const auto& [first, count] : ranges) {
        const std::uint64_t end = first + count;
        const std::uint64_t after = std::clamp(evaluation + 1, first, end);
        rest.push_back({first, std::clamp(evaluation, first, end) - first});
        rest.push_back({after, end - after});
    }
    *this = std::move(rest);
}

}  // namespace meritsweep
