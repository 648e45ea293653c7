#include "numerics/large_fleet/spectrum.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <optional>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "numerics/large_fleet/spectrum.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace meritsweep::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Doubles = hn::CappedTag<double, levels_per_block>;
using Vector = hn::Vec<Doubles>;
constexpr std::size_t block = levels_per_block;

/// (real + i imaginary) is multiplied by (c + i s).
HWY_INLINE void turn(Vector& real, Vector& imaginary, Vector c, Vector s) {
    const Vector turned = hn::NegMulAdd(imaginary, s, hn::Mul(real, c));
    imaginary = hn::MulAdd(real, s, hn::Mul(imaginary, c));
    real = turned;
}

/// Keeps a product of many small factors clear of slow denormal numbers.
HWY_INLINE Vector flushed(Vector values) {
    return hn::IfThenZeroElse(hn::Lt(hn::Abs(values), hn::Set(Doubles(), 1e-100)), values);
}

/// On top of what is there, or else of the constant.
void add_wave(Spectrum& spectrum, double weight, double angle, std::optional<double> constant) {
    const Doubles d;
    const std::size_t lanes = hn::Lanes(d);
    const Vector angles = hn::Mul(hn::Iota(d, 1), hn::Set(d, angle));
    Vector real = hn::Cos(d, angles);
    Vector imaginary = hn::Sin(d, angles);
    HWY_ALIGN std::array<double, 2 * block> first{};
    hn::Store(real, d, first.data());
    hn::Store(imaginary, d, first.data() + block);
    const Vector c = hn::Set(d, first[lanes - 1]);
    const Vector s = hn::Set(d, first[block + lanes - 1]);
    double* const reals = spectrum.real.data();
    double* const imaginaries = spectrum.imaginary.data();
    for (std::size_t j = 0, size = spectrum.size(); j < size; j += lanes) {
        const Vector old_real = constant ? hn::Set(d, *constant) : hn::Load(d, reals + j);
        const Vector old_imaginary = constant ? hn::Zero(d) : hn::Load(d, imaginaries + j);
        hn::Store(hn::MulAdd(hn::Set(d, weight), real, old_real), d, reals + j);
        hn::Store(hn::MulAdd(hn::Set(d, weight), imaginary, old_imaginary), d, imaginaries + j);
        turn(real, imaginary, c, s);
    }
}

void multiply_by(Spectrum& spectrum, const Spectrum& by) {
    const Doubles d;
    double* const reals = spectrum.real.data();
    double* const imaginaries = spectrum.imaginary.data();
    const double* const cosines = by.real.data();
    const double* const sines = by.imaginary.data();
    for (std::size_t j = 0, size = spectrum.size(); j < size; j += hn::Lanes(d)) {
        Vector real = hn::Load(d, reals + j);
        Vector imaginary = hn::Load(d, imaginaries + j);
        turn(real, imaginary, hn::Load(d, cosines + j), hn::Load(d, sines + j));
        hn::Store(flushed(real), d, reals + j);
        hn::Store(flushed(imaginary), d, imaginaries + j);
    }
}

void gain_product(Spectrum& sum, double weight, const Spectrum& first, const Spectrum& second) {
    const Doubles d;
    for (std::size_t j = 0, size = sum.size(); j < size; j += hn::Lanes(d)) {
        Vector real = hn::Load(d, &first.real[j]);
        Vector imaginary = hn::Load(d, &first.imaginary[j]);
        turn(real, imaginary, hn::Load(d, &second.real[j]), hn::Load(d, &second.imaginary[j]));
        hn::Store(hn::MulAdd(hn::Set(d, weight), real, hn::Load(d, &sum.real[j])), d, &sum.real[j]);
        hn::Store(hn::MulAdd(hn::Set(d, weight), imaginary, hn::Load(d, &sum.imaginary[j])), d,
                  &sum.imaginary[j]);
    }
}

/// For one block of positions. Four chains of products run side by side, since each waits for itself.
void fill_waves(const double* angles, std::size_t frequencies, double* waves) {
    constexpr std::size_t chains = 4;
    const Doubles d;
    for (std::size_t lane = 0; lane < block; lane += hn::Lanes(d)) {
        const Vector angle = hn::LoadU(d, angles + lane);
        Vector c = hn::Cos(d, angle);
        Vector s = hn::Sin(d, angle);
        Vector real = c;
        Vector imaginary = s;
        for (std::size_t j = 0; j < frequencies; ++j) {
            double* const wave = waves + 2 * block * j + lane;
            if (j >= chains) {
                real = hn::Load(d, wave - 2 * block * chains);
                imaginary = hn::Load(d, wave - 2 * block * chains + block);
            }
            if (j > 0) turn(real, imaginary, c, s);
            if (j + 1 == chains) {
                c = real;
                s = imaginary;
            }
            hn::Store(real, d, wave);
            hn::Store(imaginary, d, wave + block);
        }
    }
}

/// For two vectors of positions at once, whose waves are `apart`.
HWY_INLINE void sum_pair(const double* waves, std::size_t apart, const Spectrum& one, const Spectrum& other,
                         double* sums) {
    const Doubles d;
    Vector near_one = hn::Zero(d);
    Vector near_other = near_one;
    Vector far_one = near_one;
    Vector far_other = near_one;
    Vector near_one_sine = near_one;
    Vector near_other_sine = near_one;
    Vector far_one_sine = near_one;
    Vector far_other_sine = near_one;
    for (std::size_t j = 0, size = one.size(); j < size; ++j, waves += 2 * block) {
        const auto gain = [&](const double* wave, double first, double second, Vector& near_first,
                              Vector& near_second, Vector& far_first, Vector& far_second) HWY_ATTR {
            const Vector near = hn::Load(d, wave);
            const Vector far = hn::Load(d, wave + apart);
            near_first = hn::MulAdd(hn::Set(d, first), near, near_first);
            far_first = hn::MulAdd(hn::Set(d, first), far, far_first);
            near_second = hn::MulAdd(hn::Set(d, second), near, near_second);
            far_second = hn::MulAdd(hn::Set(d, second), far, far_second);
        };
        gain(waves, one.real[j], other.real[j], near_one, near_other, far_one, far_other);
        gain(waves + block, one.imaginary[j], other.imaginary[j], near_one_sine, near_other_sine,
             far_one_sine, far_other_sine);
    }
    hn::Store(hn::Sub(near_one, near_one_sine), d, sums);
    hn::Store(hn::Sub(far_one, far_one_sine), d, sums + hn::Lanes(d));
    hn::Store(hn::Sub(near_other, near_other_sine), d, sums + Waves::room);
    hn::Store(hn::Sub(far_other, far_other_sine), d, sums + Waves::room + hn::Lanes(d));
}

void sum_waves(const double* waves, std::size_t frequencies, const Spectrum& one, const Spectrum& other,
               std::size_t first, std::size_t end, double* sums) {
    const std::size_t lanes = hn::Lanes(Doubles());
    const auto place = [&](std::size_t i) { return i / block * 2 * block * frequencies + i % block; };
    for (std::size_t i = first / lanes * lanes; i < end; i += 2 * lanes)
        sum_pair(waves + place(i), i + lanes < end ? place(i + lanes) - place(i) : 0, one, other, sums + i);
}

}  // namespace
}  // namespace meritsweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace meritsweep {

HWY_EXPORT(add_wave);
HWY_EXPORT(multiply_by);
HWY_EXPORT(gain_product);
HWY_EXPORT(fill_waves);
HWY_EXPORT(sum_waves);

namespace {

std::size_t blocks_for(std::size_t count) {
    return (count + levels_per_block - 1) / levels_per_block;
}

/// Of the lowest frequency, within half a turn of 0.
double angle_at(double position, std::size_t period) {
    const auto length = static_cast<double>(period);
    return 2 * std::numbers::pi * (position - length * std::floor(position / length + 0.5)) / length;
}

}  // namespace

Spectrum::Spectrum(std::size_t frequencies, double value)
    : real(blocks_for(frequencies) * levels_per_block, value), imaginary(real.size()) {}

void Spectrum::trim(double negligible) {
    std::size_t end = size();
    for (; end > levels_per_block; end -= levels_per_block) {
        double sum = 0;
        for (std::size_t j = end - levels_per_block; j < end; ++j)
            sum += std::abs(real[j]) + std::abs(imaginary[j]);
        if (sum >= negligible) break;
    }
    shorten(end);
}

void set_spectrum(Spectrum& spectrum, const Taps& taps, double Tap::*weight, std::size_t period) {
    const bool has_constant = taps.size() > 1 && taps.front().shift == 0;
    std::optional<double> constant = has_constant ? taps.front().*weight : 0;
    for (const Tap& tap : std::span(taps).subspan(has_constant ? 1 : 0)) {
        const double angle = -angle_at(static_cast<double>(tap.shift), period);
        HWY_DYNAMIC_DISPATCH(add_wave)(spectrum, tap.*weight, angle, std::exchange(constant, std::nullopt));
    }
}

void multiply(Spectrum& spectrum, const Spectrum& by) {
    HWY_DYNAMIC_DISPATCH(multiply_by)(spectrum, by);
}

void add_product(Spectrum& sum, double weight, const Spectrum& first, const Spectrum& second) {
    HWY_DYNAMIC_DISPATCH(gain_product)(sum, weight, first, second);
}

void Waves::assign(std::span<const double> positions, std::size_t period, std::size_t frequencies) {
    std::array<double, most_positions> angles{};
    std::ranges::transform(positions, angles.begin(),
                           [&](double position) { return angle_at(position, period); });
    frequencies_ = frequencies;
    const std::size_t blocks = blocks_for(positions.size());
    const std::size_t each = 2 * levels_per_block * frequencies;
    if (waves_.size() < blocks * each) waves_.resize(blocks * each);
    for (std::size_t i = 0; i < blocks; ++i)
        HWY_DYNAMIC_DISPATCH(fill_waves)(&angles[i * levels_per_block], frequencies, &waves_[i * each]);
}

Waves::Sums Waves::sums(const Spectrum& one, const Spectrum& other, std::size_t first, std::size_t end) {
    HWY_DYNAMIC_DISPATCH(sum_waves)(waves_.data(), frequencies_, one, other, first, end, sums_.data());
    return {std::span(sums_).first(end), std::span(sums_).subspan(room, end)};
}

}  // namespace meritsweep
#endif
