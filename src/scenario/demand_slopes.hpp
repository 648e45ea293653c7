#pragma once

#include <vector>

#include "scenario/scenario.hpp"

namespace meritsweep {

inline const RealParameter demand_slope("demand_slope", "Demand slope", "MW per $/MWh", below(0), -200.0,
                                        "How demand responds to the price, for Cournot firms. Nearer 0 is "
                                        "less elastic. A zone without its own has a share by its mean load.",
                                        "zone");

/// Throws ParameterError if a zone that has its own slope has no load column.
void check_demand_slopes(const Scenario& scenario);

/// Of each zone with a load column. The shares go by the load in the files, over all its hours, so that an
/// hour's price depends on neither `hours` nor what is added to the load.
std::vector<double> zone_slopes(const Scenario& scenario);

/// Their sum, D_p.
double market_slope(const Scenario& scenario);

}  // namespace meritsweep
