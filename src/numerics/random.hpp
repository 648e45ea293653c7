#pragma once

#include <cmath>
#include <cstdint>
#include <limits>
#include <string_view>

namespace meritsweep {

/// A stream of random numbers (SplitMix64) that depends only on a seed and on the identity of what is
/// drawn: `Random(seed).of("outages").of(unit.name).of(year)`. Order and rank never enter.
class Random {
public:
    using result_type = std::uint64_t;

    explicit Random(std::uint64_t seed) : state_(mixed(seed + step)) {}

    Random of(std::uint64_t item) const { return Random(state_ ^ mixed(item + step)); }
    Random of(std::string_view item) const;

    static constexpr result_type min() { return 0; }
    static constexpr result_type max() { return std::numeric_limits<result_type>::max(); }
    result_type operator()() { return mixed(state_ += step); }

    /// Strictly between 0 and 1.
    double uniform() { return (static_cast<double>((*this)() >> 12U) + 0.5) * 0x1p-52; }
    double uniform(double low, double high) { return low + (high - low) * uniform(); }
    /// From 0 to `count` - 1.
    std::uint64_t index(std::uint64_t count) { return (*this)() % count; }
    double exponential() { return -std::log(uniform()); }
    double normal();

private:
    static constexpr std::uint64_t step = 0x9e3779b97f4a7c15U;

    static constexpr std::uint64_t mixed(std::uint64_t x) {
        x = (x ^ (x >> 30U)) * 0xbf58476d1ce4e5b9U;
        x = (x ^ (x >> 27U)) * 0x94d049bb133111ebU;
        return x ^ (x >> 31U);
    }

    std::uint64_t state_;
};

}  // namespace meritsweep
