#include "numerics/large_fleet/tilt.hpp"

#include <algorithm>
#include <cmath>

namespace meritsweep {
namespace {

/// Measured from here, no tilted weight can overflow.
double heaviest_level(const Taps& taps, double tilt) {
    return static_cast<double>((tilt > 0 ? taps.front() : taps.back()).shift);
}

double tilt_factor(double tilt, double offset) {
    return offset == 0 ? 1 : std::exp(-std::min(tilt * offset, 600.0));
}

}  // namespace

Tilted tilted(const Taps& taps, double tilt) {
    const double origin = heaviest_level(taps, tilt);
    double mass = 0;
    double sum = 0;
    double squares = 0;
    for (const Tap& tap : taps) {
        const double offset = static_cast<double>(tap.shift) - origin;
        const double weight = tap.weight * tilt_factor(tilt, offset);
        mass += weight;
        sum += weight * offset;
        squares += weight * offset * offset;
    }
    const double mean = sum / mass;
    return {tilt, std::log(mass) - tilt * origin, origin + mean, std::max(squares / mass - mean * mean, 0.0)};
}

Tilted tilted(const UnitMix& mix, double tilt) {
    Tilted sum{tilt};
    for (const auto& [taps, count] : mix) {
        const Tilted one = tilted(taps, tilt);
        sum.log_mass += static_cast<double>(count) * one.log_mass;
        sum.mean += static_cast<double>(count) * one.mean;
        sum.variance += static_cast<double>(count) * one.variance;
    }
    return sum;
}

UnitMix tilted_mix(UnitMix mix, double tilt) {
    for (auto& [taps, count] : mix) {
        const double origin = heaviest_level(taps, tilt);
        double mass = 0;
        for (Tap& tap : taps) {
            const double factor = tilt_factor(tilt, static_cast<double>(tap.shift) - origin);
            tap = {tap.shift, tap.weight * factor, tap.mixed_weight * factor};
            mass += tap.weight;
        }
        for (Tap& tap : taps) tap = {tap.shift, tap.weight / mass, tap.mixed_weight / mass};
    }
    return mix;
}

FarLevel far_level(const UnitMix& mix, const Tilted& from, Side side, double rarity) {
    const auto with = [&](double further) {
        return FarLevel{-(rarity + tilted(mix, from.tilt + further).log_mass - from.log_mass) / further,
                        further};
    };
    const auto distance = [&](const FarLevel& far) { return std::abs(far.level - from.mean); };
    // The first tilt is the best for a normal capacity. A long tail wants less, and a short one more.
    FarLevel best = with((side == Side::below ? 1 : -1) * std::sqrt(2 * rarity / from.variance));
    for (const double factor : {1 / 1.5, 1.5}) {
        int gains = 0;
        for (; gains < (factor < 1 ? 60 : 2); ++gains) {
            const FarLevel next = with(best.further_tilt * factor);
            if (!(distance(next) < distance(best))) break;
            best = next;
        }
        if (gains > 0) break;
    }
    return best;
}

}  // namespace meritsweep
