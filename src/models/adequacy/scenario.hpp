#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "core/parameter.hpp"
#include "models/load_draws.hpp"
#include "system/system.hpp"

namespace meritsweep::adequacy {

// Where a function takes `without`, it leaves out everything of that name: see `resource_names`.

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

bool is_simulated(const Parameters& parameters);

/// The loads and renewables of each weather year; of the system itself if it names none.
std::vector<const System*> weather_systems(const System& system);

/// The hours that `hours` picks from each of them. Throws ParameterError.
std::vector<HourRange> studied_hours(const System& system, const Parameters& parameters);

std::vector<LoadYear> load_years(const System& system, const Parameters& parameters,
                                 const std::string& without = "");

/// The units that have any capacity, the added one included.
std::vector<Unit> fleet(const System& system, const Parameters& parameters, const std::string& without = "");

/// The stores that can deliver anything, the added battery included.
std::vector<Storage> stores(const System& system, const Parameters& parameters,
                            const std::string& without = "");

/// The highest output of "wind", "solar" or "other" in any weather year, as it is in the files.
double renewable_peak_mw(const System& system, const std::string& kind);

/// The rated power of everything of that name; for a series of unknown capacity, its peak.
double resource_capacity_mw(const System& system, const Parameters& parameters, const std::string& name);

/// `added`, `storage`, and the name of every unit, technology, store, renewable series and its columns.
std::vector<std::string> resource_names(const System& system);

}  // namespace meritsweep::adequacy
