#pragma once

#include "core/model.hpp"
#include "models/market_power/simulation.hpp"

namespace meritsweep::market_power {

void write_results(const Scenario& scenario, const Simulation& simulation, const Tally& tally,
                   Result& result);

}  // namespace meritsweep::market_power
