#pragma once

#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include "sweep/batch.hpp"

namespace meritsweep {

/// A set of evaluations and parts, such as those that one rank was dealt and has neither finished nor given
/// back: what the others must do if it is lost.
class Ledger {
public:
    /// As in a `Batch`.
    struct Source {
        std::uint64_t projection = 0;
        std::uint64_t sum = 0;
        auto operator<=>(const Source&) const = default;  // NOLINT(modernize-use-nullptr): it has none
    };

    void add(const Batch& batch);
    /// All of the range must be there.
    void remove(Source source, IndexRange range);

    // Of evaluations.
    bool contains(std::uint64_t projection, std::uint64_t index) const;
    void add_if_absent(std::uint64_t projection, std::uint64_t index);

    std::uint64_t size() const { return size_; }
    /// A batch for each source.
    std::vector<Batch> batches() const;

private:
    /// The count of each range, by its source and first number.
    using Ranges = std::map<std::pair<Source, std::uint64_t>, std::uint64_t>;

    Ranges::const_iterator range_with(Source source, std::uint64_t index) const;

    Ranges ranges_;
    std::uint64_t size_ = 0;
};

}  // namespace meritsweep
