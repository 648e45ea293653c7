#pragma once

#include <string>

#include "core/error.hpp"

namespace meritsweep {

/// A battery, pumped store or reservoir.
struct Storage {
    std::string name;
    std::string zone;
    double turbine_mw = 0;
    double pump_mw = 0;
    double energy_mwh = 0;
    double efficiency = 1;  ///< Of pumping.
    double initial_mwh = 0;
    Location where;  ///< Its row, for a later check of its zone.
};

}  // namespace meritsweep
