#pragma once

#include <cstddef>
#include <vector>

#include "models/adequacy/indices.hpp"
#include "models/adequacy/resources.hpp"
#include "numerics/edgeworth.hpp"
#include "numerics/normal_shortfall.hpp"
#include "scenario/merit_order.hpp"

namespace meritsweep::adequacy {

/// The distribution of a fleet's available capacity in every hour, by convolution or by Edgeworth.
class FleetRisk {
public:
    /// For the hours of all the `studied` ranges, which begin together.
    FleetRisk(std::vector<Unit> units, const std::vector<HourRange>& studied, bool edgeworth);
    FleetRisk(FleetRisk&&) = default;

    /// Whether availability changes between hours. Then no table is kept, and only `in_every_hour` answers.
    bool varies() const { return !varying_.empty(); }

    /// By year and hour, with `extra_load_mw` on top of the load.
    std::vector<std::vector<HourRisk>> in_every_hour(const std::vector<LoadYear>& years,
                                                     double extra_load_mw) const;

    /// For a normal load in an hour of the whole load. An Edgeworth value may be out of range.
    HourRisk at(std::size_t hour, double load_mw, double sd_mw) const;

    const std::vector<Unit>& units() const { return units_; }
    const CapacityStep& step() const { return step_; }

    /// Runs of hours in which no planned outage begins or ends.
    const std::vector<HourRange>& periods() const { return periods_; }
    std::size_t period_of(std::size_t hour) const { return period_of_hour_[hour]; }
    const CapacityTable& table(std::size_t period) const { return tables_[period]; }

private:
    struct VaryingPeriod {
        Period hours;
        double step_mw = 0;  ///< 0 under Edgeworth.
    };

    void plan_varying(HourRange hours, bool edgeworth);

    std::vector<Unit> units_;
    std::vector<VaryingPeriod> varying_;
    std::vector<HourRange> periods_;
    std::vector<std::size_t> period_of_hour_;
    CapacityStep step_;
    std::vector<CapacityTable> tables_;
    mutable std::vector<NormalShortfall> shortfalls_;  ///< They point into `tables_`, and keep sums as asked.
    std::vector<Cumulants> cumulants_;                 ///< In place of the tables.
};

/// With `extra_load_mw` on top of every hour's load.
Indices expected_indices(const FleetRisk& risk, const std::vector<LoadYear>& years, double extra_load_mw);

/// All but the frequency.
Findings analytic_findings(const FleetRisk& risk, const std::vector<LoadYear>& years);

}  // namespace meritsweep::adequacy
