#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "formats/read_system.hpp"
#include "tabular/series/read_series.hpp"

namespace meritsweep {

/// A system while its file is being read.
struct SystemReading {
    const Node& root;
    Inputs& inputs;
    System system;

    /// A key under `network`; null if it is not there.
    const Node* network_key(std::string_view name) const;

    /// A series for the hours of the first load.
    Series series(const Node& reference, SeriesRequest request) const;

    /// The zone of a unit, store or plant called `member`. One that the load lacks is added.
    std::size_t zone_of(const std::string& name, const Location& where, const std::string& member);

    /// One of the load's zones, or the only one for an empty name.
    std::optional<std::size_t> find_zone(std::string_view name) const;
    /// The same, but any other is refused at `where`. `subject` starts the message: "the link goes to".
    std::size_t require_zone(std::string_view name, const Location& where, const std::string& subject) const;

    /// The spelling that a technology, an owner or a fuel has throughout the system.
    std::string technology(const std::string& name);
    std::string owner(const std::string& name);
    std::string fuel(const std::string& name);

    /// What fuel is counted in, if the header of the heat rates says so. Its prices are converted to match.
    std::string fuel_unit = "fuel";
    std::map<std::string, std::string> spellings;
    std::map<std::string, Location> unit_places;  ///< By name, for the rows of `units`.
    std::set<std::string> unrated_units;          ///< Those that leave their outage rate to `outage_rates`.
};

/// Those of `load`, and of each of `loads`.
std::vector<SystemKey> load_keys();

/// The position of `name` among `names`, if need be without their units: North is "North (MW)".
std::optional<std::size_t> find_series_name(const std::vector<std::string>& names, std::string_view name);

/// Gives each column of the first load a zone.
void add_load_zones(System& system);

/// Gives each column of a renewable series a plant.
void add_plants(Series series, PlantKind kind, std::vector<Plant>& plants);

/// Links each two zones that lines join and links do not, by the sum of the lines' ratings.
void link_zones_along_lines(System& system);

// Each reads those of its keys that are there, and may rely on what the ones before it have read.
void read_rts_gmlc(SystemReading& reading);
void read_loads(SystemReading& reading);
void read_euromod(SystemReading& reading);
void read_buses_and_lines(SystemReading& reading);
void read_units(SystemReading& reading);
void read_unit_series(SystemReading& reading);
void read_prices(SystemReading& reading);
void read_storage(SystemReading& reading);
void read_outcomes_and_plants(SystemReading& reading);
void read_weather_years(SystemReading& reading);
void read_links(SystemReading& reading);
void read_observations(SystemReading& reading);

}  // namespace meritsweep
