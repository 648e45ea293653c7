#pragma once

#include <vector>

#include "numerics/large_fleet/spectrum.hpp"
#include "numerics/large_fleet/stack_bands.hpp"

namespace meritsweep {

/// Stacks by the lowest frequencies of their characteristic functions.
class SmoothStacks {
public:
    /// For levels that lie within `width` of any capacity. The bands must outlive the object.
    SmoothStacks(StackBands& bands, double width, std::size_t frequencies);

    std::size_t period() const { return period_; }
    double tolerance() const { return bands_.problem().tolerance; }
    /// What a capacity's spectrum is multiplied by for the periodic part of its distribution function, and of
    /// its expected shortfall.
    const Spectrum& probability_filter() const { return probability_filter_; }
    const Spectrum& unmet_filter() const { return unmet_filter_; }

    /// Without keeping the unit's spectrum, as `spectrum_of` does.
    void add_once(Kind kind, Spectrum& spectrum);

    /// The spectrum of no capacity, and that of a unit.
    Spectrum empty() const { return {probability_filter_.size(), 1}; }
    const Spectrum& spectrum_of(Kind kind);

    /// Pr[capacity <= level] for each of the levels, which lie within the capacity's extent.
    std::vector<double> probabilities(Spectrum spectrum, const Extent& extent,
                                      std::span<const double> levels);

    /// Records an order's stacks from this one on. The spectrum and the extent leave out must-run output that
    /// is still to be replaced by its unit.
    void fill(std::size_t order, std::size_t stack, const Spectrum& settled, const Extent& extent);

private:
    void fill_loads(std::size_t order, std::size_t stack, const Spectrum& settled, Extent extent,
                    std::size_t first);
    void set_positions(std::span<const double> levels, std::size_t frequencies);

    StackBands& bands_;
    std::size_t period_;
    Spectrum probability_filter_;
    Spectrum unmet_filter_;
    std::vector<Spectrum> spectra_;   ///< By kind; empty until it is needed.
    std::vector<Spectrum> must_run_;  ///< Of an order's last i must-run outputs.
    Spectrum once_ = empty();
    Waves waves_;
};

}  // namespace meritsweep
