#pragma once

#include <span>
#include <vector>

#include "numerics/random.hpp"
#include "scenario/node_view.hpp"

namespace meritsweep {

/// Draws a load's correlated normal deviations from its mean, over consecutive hours.
class LoadDraws {
public:
    /// `hours` count from 0 in the whole load, and lie within `load.hours`.
    LoadDraws(const NodeLoad& load, HourRange hours);

    /// One value for each of the hours; all 0 for a known load.
    void draw(Random& random, std::span<double> deviations_mw) const;

private:
    std::vector<double> sd_mw_;
    bool is_known_;
    double per_hour_;
    std::vector<std::vector<double>> factor_;  ///< Of a correlation matrix: its lower Cholesky factor.
};

}  // namespace meritsweep
