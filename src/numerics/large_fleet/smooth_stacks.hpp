#pragma once

#include <vector>

#include "numerics/large_fleet/spectrum.hpp"
#include "numerics/large_fleet/stack_bands.hpp"

namespace meritsweep {

/// Stacks by the lowest frequencies of their characteristic functions.
class SmoothStacks {
public:
    /// The bands must outlive the object.
    explicit SmoothStacks(StackBands& bands);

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
    Waves waves_;
};

}  // namespace meritsweep
