#pragma once

#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include "sweep/batch.hpp"

namespace meritsweep {

/// The evaluations that one rank was dealt and has neither finished nor given back: what the others must do
/// if it is lost.
class Ledger {
public:
    void add(const Batch& batch);
    /// All of the range must be there.
    void remove(std::uint64_t projection, IndexRange range);

    std::uint64_t size() const { return size_; }
    /// A batch for each projection.
    std::vector<Batch> batches() const;

private:
    /// The count of each range, by its projection and first evaluation.
    std::map<std::pair<std::uint64_t, std::uint64_t>, std::uint64_t> ranges_;
    std::uint64_t size_ = 0;
};

}  // namespace meritsweep
