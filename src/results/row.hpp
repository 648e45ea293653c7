#pragma once

#include <cstdint>
#include <functional>
#include <string_view>
#include <utility>
#include <vector>

namespace meritsweep {

/// A row of a written table. Each cell is read as a number at most once, however many use it.
class Row {
public:
    std::vector<std::string_view> cells;

    /// To be called when `cells` hold the next row.
    void advance();
    /// NaN for text and for an empty cell.
    double number(std::size_t column) const;
    /// A random number that depends only on the row's place in the table.
    std::uint64_t lot() const { return lot_; }

private:
    mutable std::vector<std::pair<std::uint64_t, double>> numbers_;  ///< With the row they were read in.
    std::uint64_t count_ = 0;
    std::uint64_t lot_ = 0;
};

/// Sees each row of each study's `summary` while the figures read it, so that it is read only once.
using SummaryObserver = std::function<void(std::size_t study, const Row& row)>;

}  // namespace meritsweep
