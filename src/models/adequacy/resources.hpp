#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "core/parameter.hpp"
#include "scenario/load_draws.hpp"
#include "system/system.hpp"

namespace meritsweep::adequacy {

/// One course that the load may take: a weather year, at one step of the forecast's error.
struct LoadYear {
    std::size_t weather_year = 0;
    double load_factor = 1;
    double probability = 1;
    std::size_t first_hour = 0;                    ///< In the whole load. All other hours here count from it.
    std::vector<double> net_mw;                    ///< Less renewables and added firm capacity.
    std::vector<double> sd_mw;                     ///< All 0 for a known load.
    const LoadCorrelation* correlation = nullptr;  ///< Null for a known load.
    std::shared_ptr<const LoadDraws> deviations;   ///< Before `load_factor`; only for a simulated profile.
    std::vector<HourRange> days;
    std::vector<std::size_t> peak_hours;  ///< Of each day's highest net load.
};

/// All that can serve the load, and the load.
struct Resources {
    explicit Resources(const Scenario& scenario);

    std::vector<Unit> units;      ///< Those that have any capacity, but for the added firm capacity.
    std::vector<Storage> stores;  ///< Those that can deliver anything.
    std::vector<LoadYear> years;
    std::vector<HourRange> hours;  ///< Those studied of each weather year.
};

bool is_simulated(const Scenario& scenario);

}  // namespace meritsweep::adequacy
