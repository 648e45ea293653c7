#pragma once

#include "numerics/large_fleet/stack_bands.hpp"
#include "numerics/level_window.hpp"

namespace meritsweep {

/// The expected shortfall of some units at every level, in steps. Convolution is linear, so a unit is added
/// to this as it is to probabilities, and nothing needs summing up before a question. It is accurate to a
/// fixed amount, and not to a fixed share in the tails.
class UnmetTable {
public:
    void add(Kind kind, const StackBands& bands);

    const Extent& extent() const { return extent_; }

    double at(double level) const {
        const double place = level - first_level_;
        if (place < 0) return 0;
        const auto values = window_.values();
        return place < static_cast<double>(values.size()) ? values[static_cast<std::size_t>(place)]
                                                          : level - extent_.mean;
    }

    /// From `first_level()` on. Below them the shortfall is 0, and above them it is sure, or no load asks for
    /// it.
    std::span<const double> values() const { return window_.values(); }
    double first_level() const { return first_level_; }

private:
    Extent extent_;
    LevelWindow window_;  ///< Its levels count from the least capacity.
    double first_level_ = 0;
};

}  // namespace meritsweep
