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
    Batch taken{projection};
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

std::uint64_t Batch::pop_front() {
    const std::uint64_t evaluation = ranges.front().first++;
    if (--ranges.front().count == 0) ranges.pop_front();
    --size;
    return evaluation;
}

}  // namespace meritsweep
