#pragma once

#include <span>
#include <vector>

namespace meritsweep {

/// One value of a discrete distribution.
struct Chance {
    double value = 0;
    double probability = 0;
};

/// In rising order of value, with probabilities that add up to 1. It is never empty.
using Chances = std::span<const Chance>;

std::vector<Chance> equally_likely(std::vector<double> values);

/// The share by which a tail's probability may pass a level and still tie with it. The first allows for the
/// rounding of a sum and the tails that a convolution drops, and the second for the floats in which a large
/// fleet's probabilities are kept.
inline constexpr double usual_tie_share = 1e-9;
inline constexpr double large_fleet_tie_share = 1e-7;

/// The lowest value that is not exceeded with this probability.
double quantile(Chances chances, double level, double tie_share = usual_tie_share);

/// For a sample that stands for a continuous quantity: interpolates between order statistics, as NumPy and R
/// do by default. Reorders `numbers`.
double sample_quantile(std::span<double> numbers, double level);

/// The β-quantile, and the mean of the highest 1 − β share (Rockafellar and Uryasev 2002).
struct TailRisk {
    double value_at_risk = 0;
    double cvar = 0;
};

TailRisk tail_risk(Chances chances, double beta, double tie_share = usual_tie_share);

// Standard errors, where the chances are those of so many independent draws.
double quantile_standard_error(Chances chances, double level, double draws);
double cvar_standard_error(Chances chances, double beta, double draws);

}  // namespace meritsweep
