#include "numerics/large_fleet/fleet_tables.hpp"

#include <algorithm>

namespace meritsweep {
namespace {

/// The levels at the high end add to the low tail only as a share.
double high_cut(double cut) {
    return std::max(cut, 1e-22);
}

/// A table stays narrow for longest in this order.
UnitMix smallest_first(UnitMix mix) {
    std::ranges::stable_sort(mix, {}, [](const AlikeUnits& units) { return units.taps.back().shift; });
    return mix;
}

}  // namespace

Shortfall convolved_shortfall(const UnitMix& mix, double step_mw, double cut) {
    CapacityTable table(step_mw, {.low_tail = cut, .high_tail = high_cut(cut)});
    FusedConvolution convolution(table, table);
    std::vector<CapacityState> states;
    for (const auto& [taps, count] : smallest_first(mix)) {
        states.clear();
        for (const Tap& tap : taps) states.push_back({static_cast<double>(tap.shift) * step_mw, tap.weight});
        for (std::size_t copy = 0; copy < count; ++copy) convolution.add(states);
    }
    convolution.flush();
    return Shortfall(table);
}

Shortfall convolved_falls(const UnitMix& mix, double step_mw, double cut) {
    LevelWindow probabilities;
    LevelWindow falls;
    probabilities.open(0, 1).front() = 1;
    probabilities.narrow(0, 1);
    for (const auto& [taps, count] : smallest_first(mix)) {
        const std::size_t reach = taps.back().shift;
        for (std::size_t copy = 0; copy < count; ++copy) {
            std::size_t first = probabilities.first();
            std::size_t end = probabilities.end() + reach;
            // Only one unit moves at a time, so rates combine by the product rule.
            const std::span<double> earlier = falls.open(first, end, reach);
            convolve_levels(earlier, nullptr, taps);
            convolve_levels(probabilities.open(first, end, reach), earlier.data(), taps);
            probabilities.narrow(first, end);
            first += negligible_at_start(probabilities.values(), cut);
            end -= negligible_at_end(probabilities.values(), high_cut(cut));
            probabilities.narrow(first, end);
            falls.narrow(first, end);
        }
    }
    Shortfall sums;
    sums.assign(step_mw, falls.first(), falls.values());
    return sums;
}

}  // namespace meritsweep
