#pragma once

#include <vector>

#include "models/two_settlement/period.hpp"
#include "scenario/bus_view.hpp"

namespace meritsweep::two_settlement {

/// Throws ParameterError if the user's own scenarios are too few or too short.
void check_scenarios(const Scenario& scenario, const Days& period);

/// The user's scenarios if there are any. Otherwise each adds to the forecast the errors of another run of
/// days, the same for all sites, so that their correlation in time and between sites is the data's own.
std::vector<Outlook> scenarios_of(const Scenario& scenario, const Days& period);

}  // namespace meritsweep::two_settlement
