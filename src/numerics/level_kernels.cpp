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

/// From the top down, so that every level is read before it is overwritten.
template <bool Mixing, class Taps>
HWY_INLINE void convolve_with(std::span<double> table, double* mixture, const Taps taps) {
    const Doubles d;
    const auto smallest = hn::Set(d, smallest_probability);
    const std::size_t count = taps.size();
    for (std::size_t i = table.size(); i > 0;) {
        i -= hn::Lanes(d);
        double* const levels = table.data() + i;
        auto sum = hn::Zero(d);
        auto mixed = Mixing ? hn::Load(d, mixture + i) : hn::Zero(d);
#pragma GCC unroll 8
        for (std::size_t t = 0; t < count; ++t) {
            const auto moved = hn::LoadU(d, levels - taps[t].shift);
            sum = hn::MulAdd(hn::Set(d, taps[t].weight), moved, sum);
            if constexpr (Mixing) mixed = hn::MulAdd(hn::Set(d, taps[t].mixed_weight), moved, mixed);
        }
        hn::Store(hn::IfThenZeroElse(hn::Lt(hn::Abs(sum), smallest), sum), d, levels);
        if constexpr (Mixing) hn::Store(mixed, d, mixture + i);
    }
}

/// A count known to the compiler keeps the weights in registers. Spare taps have no weight.
template <std::size_t Count>
HWY_INLINE std::array<Tap, Count> padded(std::span<const Tap> taps) {
    std::array<Tap, Count> fixed{};
    std::copy_n(taps.begin(), taps.size(), fixed.begin());
    return fixed;
}

template <bool Mixing>
void convolve_any(std::span<double> table, double* mixture, std::span<const Tap> taps) {
    if (taps.size() <= 2) return convolve_with<Mixing>(table, mixture, padded<2>(taps));
    if (taps.size() <= 4) return convolve_with<Mixing>(table, mixture, padded<4>(taps));
    if (taps.size() <= 8) return convolve_with<Mixing>(table, mixture, padded<8>(taps));
    convolve_with<Mixing>(table, mixture, taps);
}

void convolve(std::span<double> table, double* mixture, std::span<const Tap> taps) {
    if (mixture != nullptr) return convolve_any<true>(table, mixture, taps);
    convolve_any<false>(table, mixture, taps);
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
