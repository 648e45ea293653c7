#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "numerics/large_fleet/smooth_sums.hpp"
#include "numerics/normal_shortfall.hpp"
#include "scenario/merit_order.hpp"

namespace meritsweep {

/// Whether so many units can fail that `LargeFleet` pays. Smaller fleets are convolved in full.
bool is_large(const std::vector<Unit>& units);

/// What a model says of `LargeFleet`.
struct LargeFleetUse {
    bool is_allowed = true;
    bool takes_any_step = true;  ///< As in `TableDemand`. That holds unless `sizes_vary`.
    bool even_if_small = false;
};

struct FleetSteps {
    std::vector<CapacityStep> steps;  ///< By period.
    bool is_large = false;            ///< Whether `LargeFleet` takes the place of the tables.
};

/// `steps_by_period`, chosen for `LargeFleet` if that is to be used. It cannot use a list of sums.
FleetSteps fleet_steps(const std::vector<Unit>& units, std::size_t first_hour,
                       const std::vector<Period>& periods, TableDemand demand, LargeFleetUse use);

class WholeFleet;

/// Known loads, by hour from the first one studied. A series may end early.
using LoadSeries = std::span<const double>;

/// The outages of a large fleet against known loads, for every model that sums over them. Models that ask the
/// same one after another get one computation. What it is made from must outlive it.
class LargeFleet {
public:
    /// The periods count from `first_hour`, and each has a step. See `fleet_steps`.
    LargeFleet(const std::vector<Unit>& units, std::size_t first_hour, const std::vector<Period>& periods,
               std::span<const CapacityStep> steps)
        : units_(units), first_hour_(first_hour), periods_(periods), steps_(steps) {}

    /// Whether an hour's risk is also wanted where it is nothing beside that of its series' peak.
    enum class Depth { for_sums, for_every_hour };

    /// What all the units in service leave unmet, by series and hour.
    std::vector<std::vector<Unmet>> unmet(std::span<const LoadSeries> series,
                                          Depth depth = Depth::for_sums) const;

    /// How often a failure within the hour begins a shortfall, by series and hour.
    std::vector<std::vector<double>> falls_per_h(std::span<const LoadSeries> series) const;

    /// For each period, its hours against the stacks of its `merit_order`.
    using Stacks = std::vector<std::shared_ptr<const StackChances>>;
    Stacks stacks(LoadSeries loads_mw, bool with_hourly_unmet = false) const;

    /// `smooth_sums` at the costs of this order, which is that of the only period.
    std::optional<StackSums> sums_if_smooth(const MeritOrder& order, LoadSeries loads_mw) const;

private:
    std::size_t hour_of(std::size_t period) const { return first_hour_ + periods_[period].front(); }
    std::vector<std::vector<std::size_t>> periods_by_fleet() const;
    template <class Value>
    std::vector<std::vector<Value>> by_fleet(std::span<const LoadSeries> series, Depth depth,
                                             std::vector<Value> (WholeFleet::*answer)(LoadSeries,
                                                                                      double)) const;

    const std::vector<Unit>& units_;
    std::size_t first_hour_;
    const std::vector<Period>& periods_;
    std::span<const CapacityStep> steps_;
};

}  // namespace meritsweep
