#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "models/oligopoly/bidding.hpp"
#include "models/oligopoly/solver.hpp"

namespace meritsweep::oligopoly {

/// The marginal unit in each of some consecutive hours.
using Path = std::span<const std::uint32_t>;

/// Independent runs of these hours, with Markov outages that start in their steady state and correlated load.
/// Where it only stands in for the covariances, it takes no more samples than a second allows on a large
/// fleet. The market must outlive the object.
class Simulation {
public:
    Simulation(const Market& market, const Solver& solver, HourRange hours);

    /// Visits the same paths at every call. They are kept if they fit in memory, and otherwise drawn again.
    void for_each_path(const std::function<void(Path)>& visit);

    std::size_t samples() const { return samples_; }

private:
    void draw_paths(const std::function<void(Path)>& visit) const;

    const Market* market_;
    HourRange hours_;
    std::size_t samples_;
    std::uint64_t seed_;
    std::vector<std::uint32_t> kept_;
};

/// Each way of bidding's weighted sum of the prices along a path.
ByBidding<double> average_along(Path path, std::span<const double> weights, const HourlyCurves& curves);

}  // namespace meritsweep::oligopoly
