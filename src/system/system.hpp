#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <vector>

#include "core/error.hpp"
#include "numerics/shift_factors.hpp"
#include "system/load.hpp"
#include "system/unit.hpp"

namespace meritsweep {

// Zones and buses are referred to by position. An hourly vector has the hours of the first load, or is empty
// if the files have no such series.

/// How a forecast may turn out. With both members empty, it is taken to be exact.
struct Uncertainty {
    std::vector<double> error_mw;                   ///< The outcome less the forecast.
    std::vector<std::vector<double>> scenarios_mw;  ///< The user's own, over `System::scenario_hours`.
};

/// The name of the one zone of a system that names none.
inline constexpr const char* unnamed_zone = "all";

struct Zone {
    std::string name;
    std::vector<double> observed_price;        ///< NaN in a gap.
    std::vector<double> observed_daily_price;  ///< The day's mean, in each of its hours.
    Uncertainty load_uncertainty;

    // Set for a zone that no column of the load has, which only the models of one node do not mind.
    std::string first_member;
    Location named_at;

    bool has_load() const { return first_member.empty(); }
};

struct Bus {
    std::string name;
    std::size_t zone = 0;
    double load_share = 0;  ///< The shares of a zone's buses add up to 1.
};

struct Line {
    std::string name;
    Branch branch;
    double capacity_mw = 0;  ///< In either direction; may be infinite.
};

std::vector<Branch> branches_of(const std::vector<Line>& lines);

/// The forced outages of a store or a line, which is either whole or out.
struct Failures {
    double rate = 0;
    double mttr_h = 0;  ///< 0 if hours fail independently.
};

/// One direction of an interconnector between zones.
struct Link {
    std::string name;
    std::size_t from = 0;
    std::size_t to = 0;
    double loss = 0;                  ///< The share lost on the way.
    std::vector<double> capacity_mw;  ///< At the sending end; may be infinite.
    bool is_of_lines = false;         ///< It stands in for the lines between its zones.
    std::string line;                 ///< The same for just those links that fail together.
    Failures failures;                ///< The same for all links of a line.
    bool has_capacity_series = false;
    std::optional<std::size_t> from_bus;  ///< If the files name one, as for the next.
    std::optional<std::size_t> to_bus;    ///< A link within one zone has both.
};

enum class PlantKind { wind, solar, other };

struct PlantKindNames {
    PlantKind kind;
    const char* key;         ///< In the system file.
    const char* technology;  ///< Under which the output of a zone's plants is reported.
};

inline constexpr std::array<PlantKindNames, 3> plant_kinds{{{PlantKind::wind, "wind", "wind"},
                                                            {PlantKind::solar, "solar", "solar"},
                                                            {PlantKind::other, "other", "other_renewables"}}};

constexpr const PlantKindNames& names_of_kind(PlantKind kind) {
    return plant_kinds.at(static_cast<std::size_t>(kind));
}

/// Wind, sun or run-of-river: free, curtailable, and limited by a series.
struct Plant {
    std::string name;
    std::string column;  ///< The name of its series.
    std::string technology;
    PlantKind kind = PlantKind::other;
    std::size_t zone = 0;
    std::size_t bus = 0;
    double capacity_mw = 0;
    std::vector<double> forecast_mw;
    Uncertainty uncertainty;
};

/// A battery, pumped store or reservoir.
struct Storage {
    std::string name;
    std::string technology = "storage";
    std::size_t zone = 0;
    double turbine_mw = 0;
    double pump_mw = 0;
    double energy_mwh = 0;
    double efficiency = 1;  ///< Of pumping.
    double initial_mwh = 0;
    std::vector<double> inflow_mwh;
    bool is_added = false;  ///< By a parameter.
    Failures failures;
    std::optional<std::size_t> bus;  ///< If the files name one.
};

struct Fuel {
    std::string name;
    SharedSeries price;
};

/// A unit's members of these names, in one weather year.
struct YearOutages {
    SharedSeries outage_rates;
    std::shared_ptr<const OutageCurve> outage_curve;
};

/// A year of load, wind and sun that the fleet may have to face.
struct WeatherYear {
    std::string name;
    double weight = 1;          ///< Its probability.
    std::optional<Load> load;   ///< In place of the system's.
    std::vector<Plant> plants;  ///< The system's own, of a kind that the year does not give.
    /// Why its series do not fit the system's zones, which only the models of one node do not mind.
    std::optional<InputError> zone_fault;
    std::vector<YearOutages> outages;  ///< By unit; empty if they are the system's.
};

/// What serves the load that the units cannot: imports, or lost load.
struct Backstop {
    double price = 10000;
    double capacity_mw = 0;
};

/// Below `reserve_mw` of spare capacity, the price is raised by `adder` per MWh.
struct ScarcityStep {
    double reserve_mw = 0;
    double adder = 0;
};

struct ObservedGeneration {
    std::size_t zone = 0;
    std::string technology;
    double energy_mwh = 0;  ///< Over all hours of the load.
};

/// A power system as its files describe it, before any parameter is applied. Models see it through a
/// Scenario. A name has one spelling throughout: the first that the files gave.
struct System {
    std::string name;
    Location where;  ///< The system file, for a model that finds something missing.
    std::string currency = "$";

    std::vector<Unit> units;  ///< In the file's order.
    std::vector<Load> loads;  ///< At least one.
    std::vector<Plant> plants;
    std::vector<Storage> storage;
    Backstop backstop;

    std::vector<Zone> zones{{unnamed_zone}};  ///< First one for each column of the load, in order.
    std::vector<Link> links;
    std::vector<Bus> buses;  ///< May be none. The lines may leave them in several islands.
    std::vector<Line> lines;

    std::vector<Fuel> fuels;
    SharedSeries co2_price;
    /// By falling reserve, with adders that do not fall. The last step that applies is the one that counts.
    std::vector<ScarcityStep> scarcity_curve;
    std::vector<double> reserve_mw;           ///< Spinning reserve.
    std::vector<std::string> operation_keys;  ///< The columns and keys behind the units' `operation`.
    /// A published list of units may have such columns by chance, so a fault in them stops only a unit
    /// commitment.
    std::optional<InputError> operation_fault;

    std::vector<WeatherYear> weather_years;
    std::size_t scenario_count = 0;  ///< Of the user's own scenarios of load and renewables.
    HourRange scenario_hours;

    /// The whole market's price, NaN in a gap: as given, or else that of the observed zones, weighted by
    /// load.
    std::vector<double> observed_price;
    bool observed_by_zone = false;
    std::vector<ObservedGeneration> observed_generation;

    const Timeline& timeline() const { return loads.front().timeline; }
    std::size_t zones_with_load() const {
        return std::max<std::size_t>(loads.front().by_zone.names.size(), 1);
    }
};

/// The output in each hour of all the plants of one kind, or of those in one column; empty if there is none.
std::vector<double> total_output_mw(const std::vector<Plant>& plants, PlantKind kind,
                                    const std::string& column = "");

/// The cause of an error about a zone that the load lacks. `subject` starts it: "Coal 1 is in".
std::string no_such_zone(const System& system, std::string_view name, const std::string& subject);

/// The units' technologies, or their owners, each once.
std::vector<std::string> names_among(const std::vector<Unit>& units, std::string Unit::*member);

}  // namespace meritsweep
