#pragma once

#include "numerics/large_fleet/unit_kinds.hpp"

namespace meritsweep {

/// A capacity, in steps, with the probability of each value a weighted by exp(-tilt × a). A tilt above 0
/// makes a far shortfall the typical outcome, so that what is accurate to a fixed amount there is accurate
/// to a fixed share in truth.
struct Tilted {
    double tilt = 0;
    double log_mass = 0;  ///< Of the weighted probabilities, which the moments take as adding up to 1.
    double mean = 0;
    double variance = 0;

    /// Of Chernoff's bound on Pr[capacity <= level], if the tilt is not below 0.
    double log_bound(double level) const { return log_mass + tilt * level; }
};

Tilted tilted(const Taps& taps, double tilt);
Tilted tilted(const UnitMix& mix, double tilt);

/// Tilts both weights of each tap, so that each unit's probabilities add up to 1 again.
void apply_tilt(UnitMix& mix, double tilt);

enum class Side { below, above };

/// A level beyond which a tilted capacity lies with a probability under exp(-rarity), and the further tilt
/// that proves it. The variance must be above 0.
struct FarLevel {
    double level = 0;
    double further_tilt = 0;
};

FarLevel far_level(const UnitMix& mix, const Tilted& from, Side side, double rarity);

}  // namespace meritsweep
