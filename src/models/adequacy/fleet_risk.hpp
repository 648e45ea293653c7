#pragma once

#include <span>
#include <vector>

#include "models/adequacy/indices.hpp"
#include "models/adequacy/resources.hpp"
#include "models/adequacy/subsets.hpp"
#include "numerics/edgeworth.hpp"
#include "numerics/normal_shortfall.hpp"
#include "scenario/large_fleet.hpp"

namespace meritsweep::adequacy {

/// The distribution of a fleet's available capacity in every hour, by convolution or by Edgeworth.
class FleetRisk {
public:
    using Tables = SubsetTables<CapacityTable, NormalShortfall>;

    /// For the hours of all the `studied` ranges, which begin together, and loads up to `reach_mw`.
    FleetRisk(std::vector<Unit> units, const std::vector<HourRange>& studied, bool edgeworth,
              double reach_mw);
    FleetRisk(FleetRisk&&) = default;

    /// With `extra_load_mw` on top of the load. An Edgeworth value may be out of range.
    HourlyRisks in_every_hour(const std::vector<LoadYear>& years, double extra_load_mw,
                              LargeFleet::Depth depth = LargeFleet::Depth::for_sums) const;

    /// If that takes the place of the tables for these loads. It is valid as long as this object.
    std::optional<LargeFleet> as_large(const std::vector<LoadYear>& years) const;

    /// The same fleet for other loads, and on coarser steps where its own are not exact.
    FleetRisk with_reach(double reach_mw) const { return {units_, {hours_}, !cumulants_.empty(), reach_mw}; }
    FleetRisk coarser() const;

    const std::vector<Unit>& units() const { return units_; }
    /// Their numbers. A table stays narrow for longest in this order.
    std::vector<std::size_t> smallest_first() const;
    double reach_mw() const { return reach_mw_; }

    /// The largest step that is not exact; 0 if all are.
    double rough_step_mw() const;

    /// Whether availability or outage rates change between hours. If not, there is one step, and a period is
    /// a run of hours.
    bool varies() const { return varies_; }
    const CapacityStep& step() const { return steps_.front(); }
    const std::vector<Period>& periods() const { return periods_; }
    bool serves(std::size_t period, const Unit& unit) const { return !unit.is_planned_out(hour_of(period)); }

    void for_each_table(std::span<const std::size_t> periods, const Tables::Visit& visit) const;

private:
    std::size_t hour_of(std::size_t period) const { return hours_.begin + periods_[period].front(); }
    std::vector<std::size_t> all_periods() const;
    void choose_steps();
    template <class Table>
    void build(std::span<const std::size_t> periods, const Table& empty,
               const typename SubsetRecipe<Table>::Visit& visit) const;

    std::vector<Unit> units_;
    HourRange hours_;
    double reach_mw_;
    bool varies_;
    std::vector<Period> periods_;
    bool is_large_ = false;
    std::vector<CapacityStep> steps_;   ///< By period.
    std::vector<Cumulants> cumulants_;  ///< In place of the tables.
    mutable Tables tables_{0, 0};
};

/// Of any net load that can occur.
double highest_load_mw(const std::vector<LoadYear>& years);

Indices expected_indices(const HourlyRisks& risks, const std::vector<LoadYear>& years);

/// All but the frequency.
Findings analytic_findings(const HourlyRisks& risks, const std::vector<LoadYear>& years);

}  // namespace meritsweep::adequacy
