#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "calendar/series.hpp"

namespace meritsweep {

struct FittedLoad;

/// The correlation of the load in two hours: a matrix, or a number to the power of the lag.
struct LoadCorrelation {
    double per_hour = 0;
    std::vector<std::vector<double>> matrix;

    double between(std::size_t first, std::size_t second) const;
};

/// A normal load for each hour (a profile), or a known one (a series). The file's `scale` is applied.
struct Load {
    std::string name;
    Timeline timeline;
    std::vector<double> mean_mw;  ///< Of all zones together.
    std::vector<double> sd_mw;    ///< Empty for a series.
    LoadCorrelation correlation;
    Series by_zone;                            ///< The series' own columns; empty for a profile.
    std::shared_ptr<const FittedLoad> fitted;  ///< Null unless the profile was fitted to a history.

    bool follows_temperature() const;
};

}  // namespace meritsweep
