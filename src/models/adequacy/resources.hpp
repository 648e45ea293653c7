#pragma once

#include <cstddef>
#include <memory>
#include <string>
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

/// A zone in the studied hours of one weather year.
struct ZoneLoad {
    std::vector<double> forecast_mw;  ///< What the forecast's error multiplies.
    std::vector<double> rest_mw;      ///< The added load, less renewables and added firm capacity.

    double net_mw(std::size_t i, double load_factor) const {
        return forecast_mw[i] * load_factor + rest_mw[i];
    }
};

struct ZoneResources {
    std::string name;
    double peak_share = 1;        ///< Of the sum of all zones' peak loads.
    double energy_mwh = 0;        ///< The expected load, before renewables.
    std::vector<ZoneLoad> loads;  ///< By weather year. Empty on one node, unless that is simulated.
};

/// All that can serve the load, and the load. On one node there is one zone, with everything in it. The
/// series of units, stores and links count from 0 in the whole load, and past their end their last value
/// holds.
struct Resources {
    explicit Resources(const Scenario& scenario);

    /// With one zone's net load and its daily peaks in place of the sum's.
    LoadYear year_of(std::size_t zone, LoadYear year) const;
    std::vector<LoadYear> years_of(std::size_t zone) const;

    /// That of the rarest weather year, or step of the forecast's error.
    double least_probability() const;

    /// Those that have any capacity, but for the added firm capacity. The added unit may have a part in each
    /// zone; the parts fail together.
    std::vector<Unit> units;
    /// The same with each weather year's own outage rates; empty if no year has any.
    std::vector<std::vector<Unit>> units_by_weather_year;
    std::vector<Storage> stores;
    std::vector<Link> links;
    std::vector<ZoneResources> zones;
    std::vector<LoadYear> years;             ///< Of all zones together.
    std::vector<HourRange> hours;            ///< Those studied of each weather year.
    std::vector<const Timeline*> timelines;  ///< By weather year.
};

bool is_simulated(const Scenario& scenario);
/// Whether there are several zones, and they are told apart.
bool has_zones(const Scenario& scenario);
/// Those that can deliver anything.
std::vector<Storage> useful_stores(const Scenario& scenario);

}  // namespace meritsweep::adequacy
