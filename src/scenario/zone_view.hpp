#pragma once

#include <string>
#include <vector>

#include "scenario/scenario.hpp"

namespace meritsweep {

using Hourly = std::vector<double>;

struct Infeed {
    std::string technology;
    Hourly mw;
};

/// What happens in a zone, hour by hour.
struct ZoneHours {
    std::string name;
    Hourly load_mw;  ///< With the added load.
    std::vector<Infeed> renewables;
    Hourly observed_price;  ///< NaN where there is none, as in the next.
    Hourly observed_daily_price;
    std::size_t zone =
        0;  ///< Among the system's: itself, or the zone of a bus, which may be past those with load.

    /// The load less all renewables, before curtailment.
    Hourly net_demand_mw() const;
};

/// The market by zone; as one zone under `transmission: none`. Element 0 of each Hourly, of inflows and of
/// the links' capacities is hour `hours.begin`. What the parameters add is spread by `added_shares`.
/// Where the scenario `is_by_bus`, each bus is a zone without observed prices, and units, stores and links
/// refer to those.
struct ZoneView {
    HourRange hours;
    std::vector<ZoneHours> zones;
    std::vector<Unit> units;
    std::vector<Storage> stores;
    std::vector<Link> links;
    std::vector<Line> lines;
};

/// Throws InputError unless every load has the zones and hours of the first.
void check_loads_have_zones(const System& system);

/// Throws InputError for that, for whatever is in no zone of the load, and for a weather year with other
/// zones. One node minds none of these. By bus, everything needs a bus in place of a zone.
void check_zones(const Scenario& scenario);

ZoneView zone_view(const Scenario& scenario);

/// Only the view's `zones`.
std::vector<ZoneHours> zone_hours(const Scenario& scenario);

/// Each zone's share of the sum of their peak loads: those of the system's own load, whatever the weather
/// year.
std::vector<double> peak_load_shares(const Scenario& scenario);

/// Each zone's share of the capacity that the parameters add: all for `added_zone`, or else by peak load.
std::vector<double> added_shares(const Scenario& scenario);

/// Only the view's `zones` as they are under `transmission: links`, with their observed prices.
std::vector<ZoneHours> hours_by_zone(const Scenario& scenario);

/// Gives what the parameters added a part for each share, whose position becomes its `zone`. A store's part
/// is called after the place: "added" + `preposition` + "North".
void spread_over(const std::vector<double>& shares, const std::vector<std::string>& places,
                 const char* preposition, std::vector<Unit>& units, std::vector<Storage>& stores);

/// Gives what the parameters added a part in each of its zones. On one node, puts everything in zone 0.
void place_in_zones(const Scenario& scenario, std::vector<Unit>& units, std::vector<Storage>& stores);

}  // namespace meritsweep
