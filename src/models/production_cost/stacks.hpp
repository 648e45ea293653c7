#pragma once

#include <vector>

#include "models/production_cost/expectations.hpp"

namespace meritsweep::production {

/// One period's stacks, for the results that need each of their tables.
struct Stacks {
    const Market& market;
    const Period& period;
    const MeritOrder& order;
    double step_mw;      ///< 0 for lists.
    TableLimits limits;  ///< Its levels hold the highest load and the reserve above it, or the whole fleet.
};

/// A period's loads, each plus `raised_mw`, by the highest level below it. The last level takes all above.
struct LoadLevels {
    std::vector<double> hours;
    std::vector<double> excess_mwh;  ///< What those loads have above the level.
};

LoadLevels load_levels(const Stacks& stacks, std::size_t levels, double raised_mw);

/// For each stack, over the period.
struct StackTotals {
    ShortHours short_hours;
    std::vector<double> unmet_mwh;
};

/// The hours are found if the distribution is requested, and the energies if energy is.
StackTotals stack_totals(const Stacks& stacks, const Request& request);

/// All of that and the hours of short reserve, from each table for each hour in turn. It suits any kind of
/// table.
StackTotals totals_by_hour(const Stacks& stacks);

/// Of renewable and must-run output, beyond the load.
double surplus_mwh(const Stacks& stacks);

/// Sets the period's hours in `risks`.
void set_hourly_risk(const Stacks& stacks, double beta, std::vector<PriceRisk>& risks);

}  // namespace meritsweep::production
