#include "sweep/ledger.hpp"

#include <algorithm>
#include <stdexcept>

namespace meritsweep {

void Ledger::add(const Batch& batch) {
    for (const auto& range : batch.ranges) ranges_[{batch.projection, range.first}] = range.count;
    size_ += batch.size;
}

void Ledger::remove(std::uint64_t projection, IndexRange range) {
    while (range.count > 0) {
        auto held = ranges_.upper_bound({projection, range.first});
        if (held == ranges_.begin() || (--held)->first.first != projection ||
            held->first.second + held->second <= range.first) {
            throw std::logic_error("a rank delivered work that it was not dealt");
        }
        const std::uint64_t end = held->first.second + held->second;
        const std::uint64_t part = std::min(range.count, end - range.first);
        held->second = range.first - held->first.second;
        if (held->second == 0) ranges_.erase(held);
        range = {range.first + part, range.count - part};
        if (range.first < end) ranges_[{projection, range.first}] = end - range.first;
        size_ -= part;
    }
}

std::vector<Batch> Ledger::batches() const {
    std::vector<Batch> all;
    for (const auto& [start, count] : ranges_) {
        if (all.empty() || all.back().projection != start.first) all.push_back({start.first});
        all.back().push_back({start.second, count});
    }
    return all;
}

}  // namespace meritsweep
