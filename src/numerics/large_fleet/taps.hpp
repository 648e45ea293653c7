#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "numerics/level_kernels.hpp"

namespace meritsweep {

/// A unit's states in whole steps, lowest first. A tap's `weight` is its probability. Its `mixed_weight` is
/// the hourly rate of falls into it less that of falls out of it. Nearly every unit has two, which need no
/// memory of their own.
class Taps {
public:
    std::size_t size() const { return size_; }
    Tap* begin() { return size_ <= few_.size() ? few_.data() : many_.data(); }
    Tap* end() { return begin() + size_; }
    const Tap* begin() const { return size_ <= few_.size() ? few_.data() : many_.data(); }
    const Tap* end() const { return begin() + size_; }
    const Tap& operator[](std::size_t i) const { return begin()[i]; }
    const Tap& front() const { return *begin(); }
    const Tap& back() const { return begin()[size_ - 1]; }

    /// To the one with its shift, if there is one.
    void add(const Tap& tap) {
        Tap* const place =
            std::find_if(begin(), end(), [&](const Tap& own) { return own.shift >= tap.shift; });
        if (place != end() && place->shift == tap.shift) {
            place->weight += tap.weight;
            place->mixed_weight += tap.mixed_weight;
            return;
        }
        const std::ptrdiff_t before = place - begin();
        if (size_ == few_.size()) many_.assign(few_.begin(), few_.end());
        if (++size_ > few_.size()) many_.emplace_back();
        std::copy_backward(begin() + before, end() - 1, end());
        begin()[before] = tap;
    }

    bool operator==(const Taps& other) const {
        return std::equal(begin(), end(), other.begin(), other.end());
    }

private:
    std::size_t size_ = 0;
    std::array<Tap, 2> few_;
    std::vector<Tap> many_;
};

}  // namespace meritsweep
