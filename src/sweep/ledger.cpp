#include "sweep/ledger.hpp"

#include <algorithm>
#include <stdexcept>

namespace meritsweep {

void Ledger::add(const Batch& batch) {
    for (const auto& range : batch.ranges)
        ranges_[{{batch.projection, batch.sum}, range.first}] = range.count;
    size_ += batch.size;
}

Ledger::Ranges::const_iterator Ledger::range_with(Source source, std::uint64_t index) const {
    auto held = ranges_.upper_bound({source, index});
    if (held == ranges_.begin()) return ranges_.end();
    --held;
    return held->first.first == source && index < held->first.second + held->second ? held : ranges_.end();
}

void Ledger::remove(Source source, IndexRange range) {
    while (range.count > 0) {
        const auto held = range_with(source, range.first);
        if (held == ranges_.end()) throw std::logic_error("a rank delivered work that it was not dealt");
        const std::uint64_t first = held->first.second;
        const std::uint64_t end = first + held->second;
        const std::uint64_t part = std::min(range.count, end - range.first);
        ranges_.erase(held);
        if (first < range.first) ranges_[{source, first}] = range.first - first;
        range = {range.first + part, range.count - part};
        if (range.first < end) ranges_[{source, range.first}] = end - range.first;
        size_ -= part;
    }
}

bool Ledger::contains(std::uint64_t projection, std::uint64_t index) const {
    return range_with({projection}, index) != ranges_.end();
}

void Ledger::add_if_absent(std::uint64_t projection, std::uint64_t index) {
    if (contains(projection, index)) return;
    const auto before = index > 0 ? range_with({projection}, index - 1) : ranges_.end();
    ++ranges_[{{projection}, before != ranges_.end() ? before->first.second : index}];
    ++size_;
}

std::vector<Batch> Ledger::batches() const {
    std::vector<Batch> all;
    for (const auto& [start, count] : ranges_) {
        const Source& source = start.first;
        if (all.empty() || Source{all.back().projection, all.back().sum} != source)
            all.push_back({source.projection, source.sum});
        all.back().push_back({start.second, count});
    }
    return all;
}

}  // namespace meritsweep
