#include "results/row.hpp"

#include <cmath>

#include "core/text.hpp"

namespace meritsweep {

void Row::advance() {
    numbers_.resize(cells.size());
    // The finaliser of SplitMix64 (Steele, Lea and Flood 2014).
    lot_ = ++count_ * 0x9e3779b97f4a7c15U;
    lot_ = (lot_ ^ (lot_ >> 30U)) * 0xbf58476d1ce4e5b9U;
    lot_ = (lot_ ^ (lot_ >> 27U)) * 0x94d049bb133111ebU;
    lot_ ^= lot_ >> 31U;
}

double Row::number(std::size_t column) const {
    auto& [read_in, number] = numbers_[column];
    if (read_in != count_) {
        read_in = count_;
        number = parse_number(cells[column]).value_or(std::nan(""));
    }
    return number;
}

}  // namespace meritsweep
