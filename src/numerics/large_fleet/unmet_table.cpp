#include "numerics/large_fleet/unmet_table.hpp"

#include <cmath>

namespace meritsweep {

void UnmetTable::add(Kind kind, const StackBands& bands) {
    Taps taps = bands.problem().kinds[kind];
    const std::size_t least = taps.front().shift;
    for (Tap& tap : taps) tap = {tap.shift - least, tap.weight};
    const double mean = extent_.mean - extent_.least;
    extent_.add(bands.extent_of(kind));
    if (taps.size() > 1) {
        const double highest = std::min(std::ceil(bands.highest(extent_)), bands.highest_level() + 1);
        const auto end = static_cast<std::size_t>(std::max(highest - extent_.least, 0.0)) + 1;
        const auto first = std::min(static_cast<std::size_t>(bands.lowest(extent_) - extent_.least), end - 1);
        const std::size_t known = window_.end();
        if (known < end) {
            const std::span<double> sure = window_.open(known, end).subspan(known % levels_per_block);
            for (std::size_t i = 0; i < end - known; ++i)
                sure[i] = static_cast<double>(static_cast<std::int64_t>(known + i)) - mean;
        }
        convolve_levels(window_.open(first, end, taps.back().shift), nullptr, taps);
        window_.narrow(first, end);
    }
    first_level_ = extent_.least + static_cast<double>(window_.first());
}

}  // namespace meritsweep
