#pragma once

#include "numerics/sampling/bootstrap.hpp"
#include "numerics/sampling/trajectory.hpp"

namespace meritsweep {

struct MorrisMeasures {
    IntervalEstimate mu_star;  ///< The mean absolute effect (Campolongo, Cariboni and Saltelli 2007).
    double mu = 0;
    double sigma = 0;
};

/// Morris's (1991) measures of one result. An effect is the change of the result over the change of the
/// parameter's probability, so a linear result gives its change across a uniform parameter's whole range.
class ElementaryEffects {
public:
    ElementaryEffects(std::size_t parameters, std::uint64_t trajectories);

    /// The results of a trajectory's k + 1 points.
    void add(const Trajectory& trajectory, std::span<const double> results);

    /// One for each parameter; nothing from fewer than two trajectories, or if the effects overflow.
    std::optional<std::vector<MorrisMeasures>> estimate(std::size_t resamples, const Random& random) const;

private:
    std::vector<RunningMoments> effects_;
    Bootstrap bootstrap_;  ///< Sums each parameter's absolute effects, then counts the trajectories.
};

}  // namespace meritsweep
