#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <string_view>

namespace meritsweep {

inline constexpr std::array<std::uint64_t, 2> mixing_factors{0xbf58476d1ce4e5b9U, 0x94d049bb133111ebU};

/// The finaliser of SplitMix64 (Steele, Lea and Flood 2014).
constexpr std::uint64_t mixed_bits(std::uint64_t x) {
    x = (x ^ (x >> 30U)) * mixing_factors[0];
    x = (x ^ (x >> 27U)) * mixing_factors[1];
    return x ^ (x >> 31U);
}

/// A stream of random numbers (SplitMix64) that depends only on a seed and on the identity of what is
/// drawn: `Random(seed).of("outages").of(unit.name).of(year)`. Order and rank never enter.
class Random {
public:
    using result_type = std::uint64_t;
    static constexpr std::uint64_t step = 0x9e3779b97f4a7c15U;

    explicit Random(std::uint64_t seed) : state_(mixed_bits(seed + step)) {}

    Random of(std::uint64_t item) const { return Random(state_ ^ mixed_bits(item + step)); }
    Random of(std::string_view item) const;

    static constexpr result_type min() { return 0; }
    static constexpr result_type max() { return std::numeric_limits<result_type>::max(); }
    result_type operator()() { return mixed_bits(state_ += step); }

    /// Strictly between 0 and 1.
    double uniform() { return (static_cast<double>((*this)() >> 12U) + 0.5) * 0x1p-52; }
    double uniform(double low, double high) { return low + (high - low) * uniform(); }
    /// From 0 to `count` - 1.
    std::uint64_t index(std::uint64_t count) { return (*this)() % count; }
    double exponential() { return -std::log(uniform()); }
    double normal();

    /// For code that draws from many streams at once.
    std::uint64_t state() const { return state_; }

private:
    std::uint64_t state_;
};

}  // namespace meritsweep
