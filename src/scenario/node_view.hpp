#pragma once

#include <optional>
#include <vector>

#include "scenario/scenario.hpp"

namespace meritsweep {

/// The market's load and renewables as those of one node. Element 0 of each vector is hour `hours.begin`.
struct NodeLoad {
    const Load* source = nullptr;
    HourRange hours;
    std::vector<double> mean_mw;  ///< With the added load.
    std::vector<double> sd_mw;    ///< All 0 for a known load.
    std::vector<double> wind_mw;
    std::vector<double> solar_mw;
    std::vector<double> net_mw;  ///< The mean less all renewables. May be negative.

    bool is_known() const { return source->sd_mw.empty(); }

    /// The highest net load, this many standard deviations above its mean.
    double highest_mw(double deviations) const;
};

NodeLoad node_load(const Scenario& scenario);

/// The scaled load and the added one in the hours studied, in one zone or in all.
std::vector<double> mean_load_mw(const Scenario& scenario, std::optional<std::size_t> zone = {});

/// Some hours of a series, times `scale`; `otherwise` in every hour if there is no series. Past its end, its
/// last value holds.
std::vector<double> part_of(const std::vector<double>& series, HourRange hours, double scale = 1,
                            double otherwise = 0);

/// The output of the plants of one kind in the hours studied, in one zone or in all; empty if there is none.
std::vector<double> renewable_mw(const Scenario& scenario, PlantKind kind,
                                 std::optional<std::size_t> zone = {});

}  // namespace meritsweep
