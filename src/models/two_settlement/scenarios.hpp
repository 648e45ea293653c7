#pragma once

#include <vector>

#include "models/two_settlement/period.hpp"
#include "system/network.hpp"

namespace meritsweep::two_settlement {

/// Load and renewable output over the period, with the scales applied: the forecast, or one scenario.
struct Outlook {
    std::vector<std::vector<double>> load_mw;   ///< By zone and hour.
    std::vector<std::vector<double>> plant_mw;  ///< By plant and hour.
};

/// Throws ParameterError if the user's own scenarios are too few or too short.
void check_scenarios(const Network& network, const Period& period, const Parameters& parameters);

Outlook forecast_of(const System& system, const Period& period, const Parameters& parameters);

/// The user's scenarios if there are any. Otherwise each adds to the forecast the errors of another run of
/// days, the same for all sites, so that their correlation in time and between sites is the data's own.
std::vector<Outlook> scenarios_of(const System& system, const Period& period, const Parameters& parameters);

}  // namespace meritsweep::two_settlement
