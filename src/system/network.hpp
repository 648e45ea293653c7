#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "calendar/hour_range.hpp"
#include "numerics/shift_factors.hpp"
#include "system/committable_unit.hpp"

namespace meritsweep {

/// Connected buses, what stands at them, and what is known of the forecasts' errors.
struct Network {
    struct Bus {
        std::string name;
        std::size_t zone = 0;   ///< The column of the load that it draws from.
        double load_share = 0;  ///< The shares of a zone's buses add up to 1.
    };

    struct Line {
        std::string name;
        Branch branch;
        double capacity_mw = 0;  ///< In either direction; may be infinite.
    };

    /// How a forecast may turn out. With both members empty, it is taken to be exact.
    struct Uncertainty {
        std::vector<double> error_mw;  ///< The outcome less the forecast, for every hour of the load.
        std::vector<std::vector<double>> scenarios_mw;  ///< The user's own, over `scenario_hours`.
    };

    /// A wind farm, solar plant or hydro unit: free, curtailable, and limited by a series.
    struct Plant {
        enum class Kind { wind, solar, other };

        std::string name;
        std::string technology;
        Kind kind = Kind::other;
        std::size_t bus = 0;
        double capacity_mw = 0;
        std::vector<double> forecast_mw;
        Uncertainty uncertainty;
    };

    std::vector<Bus> buses;
    std::vector<Line> lines;
    std::vector<CommittableUnit> units;
    std::vector<Plant> plants;
    std::vector<Uncertainty> load_uncertainty;  ///< By zone.
    std::vector<double> reserve_mw;             ///< Spinning reserve for every hour, or empty.

    std::size_t scenario_count = 0;  ///< Of the user's own.
    HourRange scenario_hours;
};

/// A bus that no path of lines joins to the first.
std::optional<std::size_t> isolated_bus(const Network& network);

}  // namespace meritsweep
