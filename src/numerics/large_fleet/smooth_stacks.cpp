#include "numerics/large_fleet/smooth_stacks.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <utility>

// Halfway between levels and within a period n of 0, the step function of y is 1/2 + y/n and a sawtooth, and
// max(y, 0) is y/2 + y²/2n and a row of arches. The means of the polynomials follow from the capacity's
// moments, and those of the periodic parts from its characteristic function.

namespace meritsweep {

SmoothStacks::SmoothStacks(StackBands& bands, double width, std::size_t frequencies)
    : bands_(bands),
      period_(static_cast<std::size_t>(width) / 2 * 2 + 5),
      probability_filter_(std::min(frequencies, period_ / 2), 0),
      unmet_filter_(probability_filter_),
      spectra_(bands.problem().kinds.size()) {
    const auto length = static_cast<double>(period_);
    for (std::size_t j = 0; j < std::min(frequencies, period_ / 2); ++j) {
        const double half = std::numbers::pi * static_cast<double>(j + 1) / length;
        probability_filter_.set(j, {0, -1 / (length * std::sin(half))});
        unmet_filter_.set(j, -1 / (2 * length * std::sin(half) * std::tan(half)));
    }
}

const Spectrum& SmoothStacks::spectrum_of(Kind kind) {
    Spectrum& spectrum = spectra_[kind];
    if (spectrum.size() == 0)
        set_spectrum(spectrum = empty(), bands_.problem().kinds[kind], &Tap::weight, period_);
    return spectrum;
}

void SmoothStacks::add_once(Kind kind, Spectrum& spectrum) {
    set_spectrum(once_, bands_.problem().kinds[kind], &Tap::weight, period_);
    multiply(spectrum, once_);
}

void SmoothStacks::set_positions(std::span<const double> levels, std::size_t frequencies) {
    std::array<double, Waves::most_positions> positions{};
    std::ranges::transform(levels, positions.begin(), [](double level) { return level + 0.5; });
    waves_.assign(std::span(positions).first(levels.size()), period_, frequencies);
}

std::vector<double> SmoothStacks::probabilities(Spectrum spectrum, const Extent& extent,
                                                std::span<const double> levels) {
    multiply(spectrum, probability_filter_);
    std::vector<double> all;
    while (!levels.empty()) {
        const auto some = levels.first(std::min(levels.size(), Waves::most_positions));
        set_positions(some, spectrum.size());
        const Waves::Sums sums = waves_.sums(spectrum, spectrum, 0, some.size());
        for (std::size_t i = 0; i < some.size(); ++i)
            all.push_back(0.5 + (some[i] + 0.5 - extent.mean) / static_cast<double>(period_) + sums.first[i]);
        levels = levels.subspan(some.size());
    }
    return all;
}

void SmoothStacks::fill(std::size_t order, std::size_t stack, const Spectrum& settled, const Extent& extent) {
    const auto& parts = bands_.problem().orders[order].must_run;
    Extent whole = extent;
    must_run_.assign(1, empty());
    for (auto part = parts.rbegin(); part != parts.rend() && part->offer >= stack; ++part) {
        must_run_.push_back(must_run_.back());
        multiply(must_run_.back(), spectrum_of(part->kind));
        whole.add(bands_.extent_of(part->kind));
    }
    const StackChances& chances = bands_.of(order);
    for (std::size_t first = chances.row(stack).first; first < chances.places.size();
         first += Waves::most_positions)
        fill_loads(order, stack, settled, whole, first);
}

/// As many loads from rank `first` on as one set of waves holds.
void SmoothStacks::fill_loads(std::size_t order, std::size_t stack, const Spectrum& settled, Extent extent,
                              std::size_t first) {
    const StackOrder& units = bands_.problem().orders[order];
    const StackChances& chances = bands_.of(order);
    const auto levels =
        bands_.levels(order).subspan(first, std::min(Waves::most_positions, chances.places.size() - first));
    Spectrum of_probability = settled;
    Spectrum of_unmet = settled;
    multiply(of_probability, probability_filter_);
    multiply(of_unmet, unmet_filter_);
    std::array<Spectrum, 2> with_must_run;
    std::size_t pending = must_run_.size() - 1;
    bool has_waves = false;
    const auto length = static_cast<double>(period_);
    std::array<double, Waves::most_positions> probabilities{};
    std::array<double, Waves::most_positions> unmet{};
    for (; stack < chances.end_stack(); ++stack) {
        const StackChances::Row row = chances.row(stack);
        if (row.first >= first + levels.size()) break;
        if (stack % 8 == 0) {
            of_probability.trim(tolerance() / 2000);
            of_unmet.shorten(of_probability.size());
        }
        const std::size_t begin = std::max<std::size_t>(row.first, first) - first;
        const std::size_t end = std::clamp<std::size_t>(row.end, first, first + levels.size()) - first;
        if (begin < end) {
            if (!std::exchange(has_waves, true)) set_positions(levels, of_probability.size());
            if (pending > 0) {
                multiply(with_must_run[0] = of_probability, must_run_[pending]);
                multiply(with_must_run[1] = of_unmet, must_run_[pending]);
            }
            const Waves::Sums sums = pending > 0 ? waves_.sums(with_must_run[0], with_must_run[1], begin, end)
                                                 : waves_.sums(of_probability, of_unmet, begin, end);
            const double constant = (extent.variance + 1.0 / 12) / (2 * length) + length / 12;
            const double share = 1 / length;
            for (std::size_t i = begin; i < end; ++i) {
                const double excess = levels[i] + 0.5 - extent.mean;
                probabilities[i] = 0.5 + excess * share + sums.first[i];
                unmet[i] = excess * (0.5 + 0.5 * excess * share) + constant + sums.second[i];
            }
            bands_.record(order, stack, first + begin, std::span(probabilities).subspan(begin, end - begin),
                          std::span(unmet).subspan(begin, end - begin));
        }
        if (stack == units.offers.size()) break;
        const Kind kind = units.offers[stack];
        multiply(of_probability, spectrum_of(kind));
        multiply(of_unmet, spectrum_of(kind));
        extent.add(bands_.extent_of(kind));
        if (pending > 0 && units.must_run[units.must_run.size() - pending].offer == stack)
            extent.add(bands_.extent_of(units.must_run[units.must_run.size() - pending--].kind), -1);
    }
}

}  // namespace meritsweep
