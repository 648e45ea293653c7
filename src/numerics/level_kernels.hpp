#pragma once

#include <cstddef>
#include <span>

namespace meritsweep {

// Vector loops over the levels of a capacity table. Each is checked against a plain loop on every
// instruction set that the processor has.

/// The kernels work in whole blocks of this many levels, which begin on a cache line.
inline constexpr std::size_t levels_per_block = 8;

/// Smaller values become 0, which keeps sums and products clear of slow denormal numbers.
inline constexpr double smallest_probability = 1e-280;

/// One term of a convolution: the table moved up by `shift` levels.
struct Tap {
    std::size_t shift = 0;
    double weight = 0;
    double mixed_weight = 0;

    bool operator==(const Tap&) const = default;
};

/// table[i] becomes the sum of weight × table[i - shift], which reads below `table`. Unless `mixture` is
/// null, mixture[i] gains the same sum with the mixed weights.
void convolve_levels(std::span<double> table, double* mixture, std::span<const Tap> taps);

/// How many values at the start, or at the end, are below `cut` in size.
std::size_t negligible_at_start(std::span<const double> values, double cut);
std::size_t negligible_at_end(std::span<const double> values, double cut);

/// Over the shorter of the two.
double dot_levels(std::span<const double> first, std::span<const double> second);

}  // namespace meritsweep
