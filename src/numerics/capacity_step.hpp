#pragma once

#include <limits>
#include <vector>

#include "numerics/level_kernels.hpp"

namespace meritsweep {

struct CapacityState {
    double capacity_mw = 0;
    double probability = 0;
};

/// A load within this many MW of a capacity counts as met by it, so rounding cannot move a tie.
inline constexpr double tie_tolerance_mw = 1e-7;

inline constexpr double any_capacity_mw = std::numeric_limits<double>::infinity();

/// What a table may leave out. By default, only what a double cannot hold.
struct TableLimits {
    std::size_t levels = std::numeric_limits<std::size_t>::max();  ///< Higher steps are dropped.
    double low_tail = smallest_probability;  ///< Levels at the low end with less than this are dropped.
    double high_tail = smallest_probability;
    double highest_mw = any_capacity_mw;  ///< A unit's larger states meet every load alone, and are dropped.
};

/// How the tables of a fleet hold its capacities: in whole steps, or as a list of all their distinct sums.
struct CapacityStep {
    double mw = 1;      ///< 0 for a list.
    bool exact = true;  ///< False if some capacity is split between two steps, keeping its mean.
    double highest_mw = any_capacity_mw;
    double levels = 1;  ///< The most that a table can have.

    bool is_listed() const { return mw == 0; }

    /// For a table that answers for loads up to `load_mw`.
    TableLimits limits(double load_mw = any_capacity_mw) const;

    /// The step to compare with, for an estimate of the error; itself if it is exact.
    CapacityStep coarser() const;
};

/// The states of each unit.
using FleetStates = std::vector<std::vector<CapacityState>>;

/// What a fleet's tables are wanted for.
struct TableDemand {
    double highest_mw = any_capacity_mw;  ///< Of any load.
    double additions = 0;         ///< How often a unit is added to a table in all; at least once each.
    std::vector<double> also_mw;  ///< Further sizes that must be whole numbers of steps.
    double least_step_mw = 0;     ///< A user's choice, in place of any finer step or a list.
    bool takes_any_step = false;  ///< The work hardly depends on the step, so an exact one is always taken.
};

/// The cheapest way to hold the capacities exactly that can be afforded, or else a mean-preserving step.
CapacityStep choose_step(const FleetStates& units, const TableDemand& demand = {});

/// The nearest whole number of steps, if the capacity is that but for rounding; otherwise the fraction.
double steps_in(double capacity_mw, double step_mw);

}  // namespace meritsweep
