#include "numerics/large_fleet/roughness.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "numerics/large_fleet/fourier.hpp"

// At the frequency t, the characteristic function is at most exp(-g) in size, where g is the sum over each
// unit's pairs of states of p p' (1 - cos(t × their gap)). Any of the terms give a bound, so a short Fourier
// transform of the small gaps is tried first.

namespace meritsweep {
namespace {

struct Gap {
    std::size_t steps = 0;
    double weight = 0;
};

std::vector<Gap> gaps_of(const UnitMix& mix) {
    std::vector<Gap> gaps;
    for (const auto& [taps, count] : mix) {
        for (std::size_t high = 1; high < taps.size(); ++high) {
            for (std::size_t low = 0; low < high; ++low) {
                gaps.push_back({taps[high].shift - taps[low].shift,
                                static_cast<double>(count) * taps[high].weight * taps[low].weight});
            }
        }
    }
    return gaps;
}

/// The frequency above which all others add up to less than `tolerance`, from g at `points` frequencies.
double proven_cut(const std::vector<Gap>& gaps, std::size_t points, std::size_t period, double tolerance) {
    const double spacing = 2 * std::numbers::pi / static_cast<double>(points);
    std::vector<double> weights(points);
    double level = 0;  // The mean of g, less the most that it can sag between two points.
    for (const auto& [steps, weight] : gaps) {
        if (6 * steps > points) continue;
        weights[steps] += weight;
        level += weight * (1 - std::pow(spacing * static_cast<double>(steps), 2) / 8);
    }
    if (std::exp(-level) > tolerance) return std::numbers::pi;

    const std::vector<std::complex<double>> cosines = fourier_transform(weights);

    // A frequency t enters with a factor of 1 / (period × sin(t / 2)), which is below π / (period × t).
    const double each = (static_cast<double>(period) / static_cast<double>(points) + 1) * std::numbers::pi /
                        static_cast<double>(period) / spacing;
    const double ample = -std::log(tolerance / 100);
    double sum = tolerance / 100 * each * (1 + std::log(static_cast<double>(points)));
    std::size_t cell = points / 2;
    for (; cell > 1; --cell) {
        const double g = level - std::max(cosines[cell].real(), cosines[cell - 1].real());
        if (g < ample) sum += std::exp(-g) * each / static_cast<double>(cell - 1);
        if (sum > tolerance) break;
    }
    return spacing * static_cast<double>(cell);
}

}  // namespace

std::optional<std::size_t> frequencies_needed(const UnitMix& mix, std::size_t period, double tolerance,
                                              std::size_t most) {
    constexpr std::size_t fewest_points = 1U << 11U;
    constexpr std::size_t most_points = 1U << 17U;
    const std::vector<Gap> gaps = gaps_of(mix);
    std::size_t widest = 0;
    for (const Gap& gap : gaps) widest = std::max(widest, gap.steps);
    for (std::size_t points = fewest_points; points <= most_points; points *= 4) {
        const double cut = proven_cut(gaps, points, period, tolerance);
        const auto needed =
            static_cast<std::size_t>(cut * static_cast<double>(period) / (2 * std::numbers::pi));
        if (needed <= most) return std::min(needed + 1, period / 2);
        if (points > 24 * widest) break;
    }
    return std::nullopt;
}

}  // namespace meritsweep
