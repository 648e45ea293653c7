#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "models/shared.hpp"
#include "numerics/risk.hpp"

namespace meritsweep::adequacy {

/// Sums over the studied hours: of one simulated year, or expected.
struct Indices {
    double lole_h = 0;
    double lole_days = 0;  ///< Over each day's peak hour only.
    double eens_mwh = 0;

    void add(const Indices& other, double weight) {
        lole_h += weight * other.lole_h;
        lole_days += weight * other.lole_days;
        eens_mwh += weight * other.eens_mwh;
    }
};

enum class HeldIndex { lole_h, lole_days, eens_mwh };

/// What a search for a capacity holds to a limit.
struct Measure {
    HeldIndex index = HeldIndex::lole_h;
    std::optional<std::size_t> zone;  ///< None for the whole system.

    double of(const Indices& indices) const {
        if (index == HeldIndex::eens_mwh) return indices.eens_mwh;
        return index == HeldIndex::lole_h ? indices.lole_h : indices.lole_days;
    }
};

struct HourRisk {
    double lolp = 0;
    double unserved_mw = 0;

    void add(const HourRisk& other, double weight) {
        lolp += weight * other.lolp;
        unserved_mw += weight * other.unserved_mw;
    }
    /// An Edgeworth value may be out of range.
    HourRisk in_range() const { return {std::clamp(lolp, 0.0, 1.0), std::max(unserved_mw, 0.0)}; }
};

/// By load year and hour.
using HourlyRisks = std::vector<std::vector<HourRisk>>;

/// What only a simulation tells, of the whole system or of a zone.
struct SimulatedFindings {
    Indices errors;
    double events_error = 0;
    double loss_days = 0;  ///< Days with a loss in any hour.
    double loss_days_error = 0;
    double years_with_loss = 0;        ///< A share of all.
    std::vector<Chance> unserved_mwh;  ///< Of a year, over the first `ranked_years`.
    std::uint64_t ranked_years = 0;
};

struct ZoneFindings {
    Indices expected;
    std::optional<double> events;
    std::optional<SimulatedFindings> simulated;
};

/// The expected hours in which load is lost, and one direction of a line...
struct LinkFindings {
    /// ...works, but is full however the flows are routed, toward a zone that is short or could help one.
    double full_h = 0;
    /// ...is on a forced outage, between a zone that is not of that kind and one that is.
    double out_h = 0;
    std::optional<double> full_h_error;
};

/// Over the simulated years.
struct YearlyQuantile {
    double level = 0;
    double loss_h = 0;
    double events = 0;
    double unserved_mwh = 0;
};

/// The shortfalls of about one length and size.
struct EventClass {
    double most_length_h = 0;
    double most_size_mwh = 0;
    double events = 0;  ///< In a year, as the next.
    double unserved_mwh = 0;
};

struct Findings {
    Indices expected;
    std::optional<double> events;
    std::size_t first_hour = 0;
    std::vector<HourRisk> hourly;
    std::vector<HourRisk> by_month_and_hour;              ///< Left empty by a convolution on one node.
    std::vector<std::optional<Indices>> by_weather_year;  ///< None for one drawn less than twice.
    std::vector<ZoneFindings> zones;                      ///< Empty on one node, as are the links.
    std::vector<LinkFindings> links;

    // Only from a simulation.
    std::optional<SimulatedFindings> simulated;
    std::uint64_t years = 0;
    std::vector<Indices> errors_by_weather_year;
    std::vector<YearlyQuantile> quantiles;
    std::vector<EventClass> event_classes;
    bool lacks_precision = false;

    std::string step_note;    ///< Empty if the capacities are held exactly.
    bool left_range = false;  ///< An Edgeworth probability had to be cut to between 0 and 1.
};

}  // namespace meritsweep::adequacy
