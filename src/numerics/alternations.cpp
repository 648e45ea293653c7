#include "numerics/alternations.hpp"

#include <algorithm>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "numerics/alternations.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace meritsweep::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Times = hn::CappedTag<double, Alternations::most_lanes>;
using Bits = hn::RebindToUnsigned<Times>;

/// Minus `Random::exponential`, for a stream that has just stepped to this state.
HWY_INLINE hn::Vec<Times> log_of_uniform(hn::Vec<Bits> x) {
    const Times d;
    const Bits u;
    x = hn::Mul(hn::Xor(x, hn::ShiftRight<30>(x)), hn::Set(u, mixing_factors[0]));
    x = hn::Mul(hn::Xor(x, hn::ShiftRight<27>(x)), hn::Set(u, mixing_factors[1]));
    x = hn::Xor(x, hn::ShiftRight<31>(x));
    const auto from_one_to_two = hn::Or(hn::BitCast(d, hn::ShiftRight<12>(x)), hn::Set(d, 1.0));
    return hn::Log(d, hn::Sub(from_one_to_two, hn::Set(d, 1 - 0x1p-53)));
}

std::size_t draw_downs(Alternations::Lanes& lanes, double end_time) {
    const Times d;
    const Bits u;
    const auto end = hn::Set(d, end_time);
    const auto step = hn::Set(u, Random::step);
    std::size_t count = 0;
    for (std::size_t first = 0; first < lanes.times.size(); first += hn::Lanes(d)) {
        const auto mean_up = hn::Neg(hn::LoadU(d, &lanes.mean_up[first]));
        const auto mean_down = hn::Neg(hn::LoadU(d, &lanes.mean_down[first]));
        const auto is_whole = hn::Gt(hn::LoadU(d, &lanes.is_whole[first]), hn::Zero(d));
        const auto whose = hn::LoadU(u, &lanes.numbers[first]);
        auto state = hn::LoadU(u, &lanes.states[first]);
        const auto stay = [&](hn::Vec<Times> minus_mean) HWY_ATTR {
            state = hn::Add(state, step);
            const auto length = hn::Mul(minus_mean, log_of_uniform(state));
            return hn::IfThenElse(is_whole, hn::Add(hn::Floor(length), hn::Set(d, 1.0)), length);
        };
        for (auto time = hn::LoadU(d, &lanes.times[first]); !hn::AllFalse(d, hn::Lt(time, end));) {
            if (count + hn::Lanes(d) > lanes.from.size()) {
                lanes.from.resize(2 * (count + hn::Lanes(d)));
                lanes.to.resize(lanes.from.size());
                lanes.whose.resize(lanes.from.size());
            }
            const auto from = hn::Add(time, stay(mean_up));
            time = hn::Add(from, stay(mean_down));
            hn::StoreU(from, d, &lanes.from[count]);
            hn::StoreU(hn::Min(time, end), d, &lanes.to[count]);
            hn::StoreU(whose, u, &lanes.whose[count]);
            count += hn::Lanes(d);
        }
    }
    return count;
}

}  // namespace
}  // namespace meritsweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace meritsweep {

HWY_EXPORT(draw_downs);

Alternations::Alternations(std::span<const Rhythm> rhythms) {
    const std::size_t padded = (rhythms.size() + most_lanes - 1) / most_lanes * most_lanes;
    for (std::size_t i = 0; i < padded; ++i) {
        const Rhythm rhythm = i < rhythms.size() ? rhythms[i] : Rhythm();
        lanes_.numbers.push_back(std::min(i, rhythms.size() - 1));
        lanes_.mean_up.push_back(rhythm.mean_up);
        lanes_.mean_down.push_back(rhythm.mean_down);
        lanes_.is_whole.push_back(rhythm.is_whole ? 1 : 0);
    }
    lanes_.times.resize(padded, std::numeric_limits<double>::max());
    lanes_.states.resize(padded);
}

Alternations::Downs Alternations::draw(double end) {
    const std::size_t count = HWY_DYNAMIC_DISPATCH(draw_downs)(lanes_, end);
    return {std::span(lanes_.from).first(count), std::span(lanes_.to).first(count),
            std::span(lanes_.whose).first(count)};
}

}  // namespace meritsweep
#endif
