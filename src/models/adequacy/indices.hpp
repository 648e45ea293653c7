#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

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

using Index = double Indices::*;

struct HourRisk {
    double lolp = 0;
    double unserved_mw = 0;
};

/// Over the simulated years.
struct YearlyQuantile {
    double level = 0;
    double loss_h = 0;
    double events = 0;
    double unserved_mwh = 0;
};

/// What only a simulation tells.
struct SimulatedFindings {
    Indices errors;
    double events_error = 0;
    double loss_days = 0;  ///< Days with a loss in any hour.
    double loss_days_error = 0;
    double years_with_loss = 0;  ///< A share of all.
    std::vector<Indices> errors_by_weather_year;
    std::vector<YearlyQuantile> quantiles;
};

struct Findings {
    Indices expected;
    std::optional<double> events;
    std::size_t first_hour = 0;
    std::vector<HourRisk> hourly;
    std::vector<std::optional<Indices>> by_weather_year;  ///< None for one drawn less than twice.
    std::optional<SimulatedFindings> simulated;
    std::string step_note;    ///< Empty if the capacities are held exactly.
    bool left_range = false;  ///< An Edgeworth probability had to be cut to between 0 and 1.
};

}  // namespace meritsweep::adequacy
