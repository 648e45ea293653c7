#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "calendar/hour_range.hpp"
#include "numerics/capacity_table.hpp"

namespace meritsweep {

/// One generating unit. A row of units.csv with a `count` gives that many, which differ only in `copy`.
struct Unit {
    std::string name;
    std::size_t row = 0;  ///< In units.csv, from 0.
    std::size_t copy = 0;
    double capacity_mw = 0;
    double cost_per_mwh = 0;  ///< With a fuel, the mean over the load's hours.

    double outage_rate = 0;                     ///< The probability that nothing is available.
    std::vector<CapacityState> derated_states;  ///< Between nothing and the full capacity.
    double mttr_h = 0;                          ///< 0 if hours fail independently.
    std::vector<HourRange> planned_outages;     ///< In order, and none touches another.

    std::string technology;
    std::string owner;
    std::string zone;
    bool flexible = true;
    double must_run_mw = 0;

    /// With a fuel, an hour's cost is heat_rate × that hour's fuel price + vom_per_mwh.
    std::string fuel;
    double heat_rate = 0;
    double vom_per_mwh = 0;

    /// Every state with its probability, from nothing up to the full capacity.
    std::vector<CapacityState> states() const;

    /// The probability that the whole capacity is available.
    double full_probability() const;

    /// The mean over the states, outside planned outages.
    double expected_capacity_mw() const;

    /// `hour` counts from 0 in the whole load.
    bool is_planned_out(std::size_t hour) const;

    /// The correlation of the unit's available capacity in two hours: exp(-(1/MTTF + 1/MTTR) × lag).
    double state_correlation(double lag_h) const;
};

/// Cheapest first; equal costs keep their order.
std::vector<Unit> in_merit_order(std::vector<Unit> units);

double total_capacity_mw(const std::vector<Unit>& units);

/// `within`, cut wherever a planned outage begins or ends.
std::vector<HourRange> maintenance_periods(const std::vector<Unit>& units, HourRange within);

/// The step of a capacity table that holds every state of these units.
CapacityStep capacity_step(const std::vector<Unit>& units);

}  // namespace meritsweep
