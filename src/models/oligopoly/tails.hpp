#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "models/oligopoly/stack_runs.hpp"
#include "numerics/two_hour_kernels.hpp"

namespace meritsweep::oligopoly {

/// How far into each tail events are followed: 5 standard deviations, and this many more.
struct Reach {
    static constexpr std::size_t least_sd = 5;
    static constexpr std::size_t most = 4;

    std::size_t below = most;
    std::size_t above = most;
};

/// Which of an hour's events are uncertain, and how much those in the far tails can matter.
class Tails {
public:
    /// By the Edgeworth expansion.
    Tails(const Market& market, const StackRun& run, std::size_t hour);
    /// By the normal scores of an hour's row of a survival matrix.
    explicit Tails(std::span<const double> survival);

    EventRange within(Reach reach) const { return {below_[reach.below].edge, above_[reach.above].edge}; }

    /// At most what the events that one more standard deviation of reach takes in add to the price's mean
    /// square distance from its median.
    double stake_below(std::size_t reach, std::span<const double> prices) const;
    double stake_above(std::size_t reach, std::span<const double> prices) const;

private:
    struct Shell {
        std::uint32_t edge = 0;
        float mass = 0;  ///< The most probability beyond the edge, of either sign.
    };

    double stake(const Shell& inner, const Shell& outer, std::span<const double> prices) const;

    std::array<Shell, Reach::most + 1> below_{};
    std::array<Shell, Reach::most + 1> above_{};
    std::size_t median_ = 0;
};

}  // namespace meritsweep::oligopoly
