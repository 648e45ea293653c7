#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "core/error.hpp"

namespace meritsweep {

/// One direction of an interconnector.
struct Link {
    std::string name;
    std::size_t from = 0;
    std::size_t to = 0;
    double loss = 0;                  ///< The share lost on the way.
    std::vector<double> capacity_mw;  ///< At the sending end, for each hour.
};

/// What a system adds for the zonal model. Zones are named by their position. An hourly vector has the
/// hours of the load, or is empty if the files have no such series.
struct ZonalMarket {
    struct Zone {
        std::string name;
        double co2_surcharge = 0;
        std::vector<double> observed_price;        ///< NaN in a gap.
        std::vector<double> observed_daily_price;  ///< The day's mean, in each of its hours.
    };

    struct UnitRow {
        std::size_t zone = 0;
        double co2_t_per_mwh = 0;
        std::vector<double> availability;  ///< A share of the capacity.
        std::vector<double> must_run_mw;   ///< Of each copy, in place of the unit's own figure.
    };

    struct Store {
        std::size_t zone = 0;
        std::string technology;
        std::vector<double> inflow_mwh;
    };

    struct Generation {
        std::size_t zone = 0;
        std::string technology;
        double energy_mwh = 0;  ///< Over all hours of the load.
    };

    std::vector<Zone> zones;
    std::vector<UnitRow> unit_rows;  ///< By Unit::row.
    std::vector<Store> stores;       ///< One for each of System::storage.
    std::vector<Link> links;
    std::vector<double> co2_price;
    std::vector<Generation> observed_generation;

    /// Set if units, stores or renewables do not fit the load's zones. Models of one node do not mind.
    std::optional<InputError> misfit;
};

/// The technologies under which renewable output is reported.
inline constexpr const char* wind_technology = "wind";
inline constexpr const char* solar_technology = "solar";
inline constexpr const char* other_renewables_technology = "other_renewables";

}  // namespace meritsweep
