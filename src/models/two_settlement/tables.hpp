#pragma once

#include <string>

#include "core/model.hpp"
#include "models/two_settlement/simulation.hpp"

namespace meritsweep::two_settlement {

// `offers` names the strategy in a column of that name: "percentile 25", "cvar 0.5".

/// Schedules, prices, flows, offers and scenarios, hour by hour.
void write_hourly_tables(const Setup& setup, const Simulation& simulation, const std::string& offers,
                         Result& result);

/// The headlines, and the tables by day, technology and farm.
void write_settlement(const Setup& setup, const Simulation& simulation, const std::string& offers,
                      double beta, Result& result);

}  // namespace meritsweep::two_settlement
