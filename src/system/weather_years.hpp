#pragma once

#include <string>
#include <vector>

#include "system/system.hpp"

namespace meritsweep {

struct WeatherYear {
    std::string name;
    double weight = 1;  ///< Its probability.
    System system;      ///< Only the loads and renewables, the system's own where the year gives none.
};

/// The years of load, wind and sun that one fleet may have to face.
struct WeatherYears {
    std::vector<WeatherYear> years;
};

}  // namespace meritsweep
