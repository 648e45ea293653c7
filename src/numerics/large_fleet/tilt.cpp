#include "numerics/large_fleet/tilt.hpp"

#include <algorithm>
#include <cmath>

namespace meritsweep {
namespace {

double level_of(const Tap& tap) {
    return static_cast<double>(static_cast<std::int64_t>(tap.shift));
}

/// Measured from here, no tilted weight can overflow.
double heaviest_level(const Taps& taps, double tilt) {
    return level_of(tilt > 0 ? taps.front() : taps.back());
}

double tilt_factor(double exponent) {
    return exponent == 0 ? 1 : std::exp(-std::min(exponent, 600.0));
}

/// Adds units up. The masses are multiplied for as long as they can be, to spare most of the logarithms.
class TiltedSum {
public:
    explicit TiltedSum(double tilt) : sum_{tilt} {}

    void add(const Taps& taps, double count) {
        const double origin = heaviest_level(taps, sum_.tilt);
        double mass = 0;
        double first = 0;
        double second = 0;
        for (const Tap& tap : taps) {
            const double offset = level_of(tap) - origin;
            const double weight = tap.weight * tilt_factor(sum_.tilt * offset);
            mass += weight;
            first += weight * offset;
            second += weight * offset * offset;
        }
        const double share = 1 / mass;
        sum_.mean += count * (origin + first * share);
        sum_.variance += count * std::max((second - first * first * share) * share, 0.0);
        origins_ += count * origin;
        if (count == 1 && std::min(mass, masses_) > 1e-100) {
            masses_ *= mass;
        } else {
            sum_.log_mass += count * std::log(mass);
        }
    }

    Tilted total() const {
        return {sum_.tilt, sum_.log_mass + std::log(masses_) - sum_.tilt * origins_, sum_.mean,
                sum_.variance};
    }

private:
    Tilted sum_;
    double masses_ = 1;
    double origins_ = 0;
};

}  // namespace

Tilted tilted(const Taps& taps, double tilt) {
    TiltedSum sum(tilt);
    sum.add(taps, 1);
    return sum.total();
}

Tilted tilted(const UnitMix& mix, double tilt) {
    TiltedSum sum(tilt);
    for (const auto& [taps, count] : mix) sum.add(taps, static_cast<double>(count));
    return sum.total();
}

void apply_tilt(UnitMix& mix, double tilt) {
    for (auto& [taps, count] : mix) {
        const double origin = heaviest_level(taps, tilt);
        double mass = 0;
        for (Tap& tap : taps) {
            const double factor = tilt_factor(tilt * (level_of(tap) - origin));
            tap = {tap.shift, tap.weight * factor, tap.mixed_weight * factor};
            mass += tap.weight;
        }
        for (Tap& tap : taps) tap = {tap.shift, tap.weight / mass, tap.mixed_weight / mass};
    }
}

FarLevel far_level(const UnitMix& mix, const Tilted& from, Side side, double rarity) {
    const auto with = [&](double further) {
        return FarLevel{-(rarity + tilted(mix, from.tilt + further).log_mass - from.log_mass) / further,
                        further};
    };
    const auto distance = [&](const FarLevel& far) { return std::abs(far.level - from.mean); };
    // The first tilt is the best for a normal capacity, and will do unless a long tail wants much less.
    const double normal_tilt = std::sqrt(2 * rarity / from.variance);
    FarLevel best = with(side == Side::below ? normal_tilt : -normal_tilt);
    const double near_enough = 1.1 * normal_tilt * from.variance;
    for (int round = 0; round < 60 && !(distance(best) < near_enough); ++round) {
        const FarLevel next = with(best.further_tilt / 1.5);
        if (!(distance(next) < distance(best))) break;
        const bool has_settled = distance(next) > 0.9 * distance(best);
        best = next;
        if (has_settled) break;
    }
    return best;
}

}  // namespace meritsweep
