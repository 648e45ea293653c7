#include "numerics/level_kernels.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "numerics/level_kernels.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace meritsweep::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Doubles = hn::CappedTag<double, levels_per_block>;

HWY_INLINE void store_normal(hn::Vec<Doubles> values, double* levels) {
    const Doubles d;
    hn::Store(hn::IfThenZeroElse(hn::Lt(hn::Abs(values), hn::Set(d, smallest_probability)), values), d,
              levels);
}

// Each loop runs from the top down, so that every level is read before it is overwritten. The time goes
// into the unaligned loads, one for each tap.

void convolve_two(std::span<double> table, const Tap a, const Tap b) {
    const Doubles d;
    for (std::size_t i = table.size(); i > 0;) {
        i -= hn::Lanes(d);
        double* const levels = table.data() + i;
        const auto first = hn::Mul(hn::Set(d, a.weight), hn::LoadU(d, levels - a.shift));
        store_normal(hn::MulAdd(hn::Set(d, b.weight), hn::LoadU(d, levels - b.shift), first), levels);
    }
}

template <bool Mixing>
void convolve_four(std::span<double> table, double* mixture, std::span<const Tap> given) {
    const Doubles d;
    std::array<Tap, 4> taps{};
    std::ranges::copy(given, taps.begin());
    for (std::size_t i = table.size(); i > 0;) {
        i -= hn::Lanes(d);
        double* const levels = table.data() + i;
        const auto v0 = hn::LoadU(d, levels - taps[0].shift);
        const auto v1 = hn::LoadU(d, levels - taps[1].shift);
        const auto v2 = hn::LoadU(d, levels - taps[2].shift);
        const auto v3 = hn::LoadU(d, levels - taps[3].shift);
        const auto weighted = [&](double Tap::*weight, hn::Vec<Doubles> sum) HWY_ATTR {
            sum = hn::MulAdd(hn::Set(d, taps[0].*weight), v0, sum);
            sum = hn::MulAdd(hn::Set(d, taps[1].*weight), v1, sum);
            sum = hn::MulAdd(hn::Set(d, taps[2].*weight), v2, sum);
            return hn::MulAdd(hn::Set(d, taps[3].*weight), v3, sum);
        };
        // With this store between the two sums, the compiler cannot load the four vectors twice.
        store_normal(weighted(&Tap::weight, hn::Zero(d)), levels);
        if constexpr (Mixing)
            hn::Store(weighted(&Tap::mixed_weight, hn::Load(d, mixture + i)), d, mixture + i);
    }
}

void convolve_many(std::span<double> table, double* mixture, std::span<const Tap> taps) {
    const Doubles d;
    for (std::size_t i = table.size(); i > 0;) {
        i -= hn::Lanes(d);
        double* const levels = table.data() + i;
        auto sum = hn::Zero(d);
        auto mixed = hn::Zero(d);
        for (const Tap& tap : taps) {
            const auto moved = hn::LoadU(d, levels - tap.shift);
            sum = hn::MulAdd(hn::Set(d, tap.weight), moved, sum);
            mixed = hn::MulAdd(hn::Set(d, tap.mixed_weight), moved, mixed);
        }
        store_normal(sum, levels);
        if (mixture != nullptr) hn::Store(hn::Add(mixed, hn::Load(d, mixture + i)), d, mixture + i);
    }
}

void convolve(std::span<double> table, double* mixture, std::span<const Tap> taps) {
    if (taps.size() > 4) return convolve_many(table, mixture, taps);
    if (mixture != nullptr) return convolve_four<true>(table, mixture, taps);
    if (taps.size() == 2) return convolve_two(table, taps[0], taps[1]);
    convolve_four<false>(table, nullptr, taps);
}

HWY_INLINE bool all_below(const double* values, double cut) {
    const Doubles d;
    return hn::AllTrue(d, hn::Lt(hn::Abs(hn::LoadU(d, values)), hn::Set(d, cut)));
}

std::size_t at_start(std::span<const double> values, double cut) {
    const std::size_t lanes = hn::Lanes(Doubles());
    std::size_t i = 0;
    while (i + lanes <= values.size() && all_below(&values[i], cut)) i += lanes;
    while (i < values.size() && std::abs(values[i]) < cut) ++i;
    return i;
}

std::size_t at_end(std::span<const double> values, double cut) {
    const std::size_t lanes = hn::Lanes(Doubles());
    std::size_t end = values.size();
    while (end >= lanes && all_below(&values[end - lanes], cut)) end -= lanes;
    while (end > 0 && std::abs(values[end - 1]) < cut) --end;
    return values.size() - end;
}

double dot(const double* first, const double* second, std::size_t count) {
    const Doubles d;
    const std::size_t lanes = hn::Lanes(d);
    auto even = hn::Zero(d);
    auto odd = hn::Zero(d);
    std::size_t i = 0;
    for (; i + 2 * lanes <= count; i += 2 * lanes) {
        even = hn::MulAdd(hn::LoadU(d, first + i), hn::LoadU(d, second + i), even);
        odd = hn::MulAdd(hn::LoadU(d, first + i + lanes), hn::LoadU(d, second + i + lanes), odd);
    }
    double sum = hn::GetLane(hn::SumOfLanes(d, hn::Add(even, odd)));
    for (; i < count; ++i) sum += first[i] * second[i];
    return sum;
}

}  // namespace
}  // namespace meritsweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace meritsweep {

HWY_EXPORT(convolve);
HWY_EXPORT(at_start);
HWY_EXPORT(at_end);
HWY_EXPORT(dot);

void convolve_levels(std::span<double> table, double* mixture, std::span<const Tap> taps) {
    HWY_DYNAMIC_DISPATCH(convolve)(table, mixture, taps);
}

std::size_t negligible_at_start(std::span<const double> values, double cut) {
    return HWY_DYNAMIC_DISPATCH(at_start)(values, cut);
}

std::size_t negligible_at_end(std::span<const double> values, double cut) {
    return HWY_DYNAMIC_DISPATCH(at_end)(values, cut);
}

double dot_levels(std::span<const double> first, std::span<const double> second) {
    return HWY_DYNAMIC_DISPATCH(dot)(first.data(), second.data(), std::min(first.size(), second.size()));
}

}  // namespace meritsweep
#endif
