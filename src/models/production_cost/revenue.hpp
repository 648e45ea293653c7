#pragma once

#include "models/production_cost/expectations.hpp"
#include "models/production_cost/stacks.hpp"

namespace meritsweep::production {

/// What a MW that never fails earns in one place of the merit order, beyond the cost of its dispatched
/// energy.
struct Earning {
    double of_must_run = 0;
    double of_capacity = 0;
};
std::vector<Earning> earnings_per_mw(const MeritOrder& order, const std::vector<ScarcityStep>& curve,
                                     const ShortHours& short_hours);

/// Adds what each unit earns beyond the cost of its dispatched energy. This is the mean of price times
/// output, not the product of their means: prices are highest in the states where units are out.
void add_revenues(const Stacks& stacks, std::vector<UnitAccount>& accounts);

}  // namespace meritsweep::production
