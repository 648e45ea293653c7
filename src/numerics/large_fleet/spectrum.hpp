#pragma once

#include <complex>
#include <cstddef>
#include <span>
#include <vector>

#include "numerics/large_fleet/unit_kinds.hpp"
#include "numerics/level_window.hpp"

namespace meritsweep {

// The characteristic function of a capacity at the lowest frequencies of a period of levels. Adding a unit
// multiplies each value, and a smooth distribution needs only a few dozen of them.

using AlignedValues = std::vector<double, CacheLineAllocator<double>>;

/// Element j is for the frequency 2π (j + 1) / period. Its size is a whole number of blocks.
struct Spectrum {
    Spectrum() = default;
    /// Of at least this size, with one real value throughout.
    Spectrum(std::size_t frequencies, double value);

    std::size_t size() const { return real.size(); }
    std::complex<double> at(std::size_t j) const { return {real[j], imaginary[j]}; }
    void set(std::size_t j, std::complex<double> value) {
        real[j] = value.real();
        imaginary[j] = value.imag();
    }

    /// To a whole number of blocks.
    void shorten(std::size_t frequencies) {
        real.resize(frequencies);
        imaginary.resize(frequencies);
    }

    /// Drops the last blocks while the values in each add up to less than `negligible`.
    void trim(double negligible);

    AlignedValues real;
    AlignedValues imaginary;
};

/// Becomes the sum over the taps of that weight × exp(-i × frequency × shift), at its present size.
void set_spectrum(Spectrum& spectrum, const Taps& taps, double Tap::*weight, std::size_t period);

/// Element by element. `by` is at least as long, and may be the same object.
void multiply(Spectrum& spectrum, const Spectrum& by);

/// `sum` gains `weight` × `first` × `second`.
void add_product(Spectrum& sum, double weight, const Spectrum& first, const Spectrum& second);

/// exp(i × frequency × position) for a few positions, to sum many spectra at.
class Waves {
public:
    static constexpr std::size_t most_positions = 64;
    /// For the sums of one spectrum, which are written two vectors at a time.
    static constexpr std::size_t room = most_positions + levels_per_block;

    void assign(std::span<const double> positions, std::size_t period, std::size_t frequencies);

    /// For the positions from `first` to before `end`, the real part of the sum over each of two spectra of
    /// one size, times the waves. Valid until the next call, and indexed like the positions.
    struct Sums {
        std::span<const double> first;
        std::span<const double> second;
    };
    Sums sums(const Spectrum& one, const Spectrum& other, std::size_t first, std::size_t end);

private:
    AlignedValues waves_;  ///< By block of positions, then by frequency: a block of cosines and one of sines.
    AlignedValues sums_ = AlignedValues(2 * room);
    std::size_t frequencies_ = 0;
};

}  // namespace meritsweep
