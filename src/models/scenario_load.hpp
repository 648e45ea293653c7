#pragma once

#include <vector>

#include "core/parameter.hpp"
#include "system/system.hpp"

namespace meritsweep {

std::vector<ParameterSpec> load_parameters();

/// The load that `load_case` names. Throws ParameterError.
const Load& chosen_load(const System& system, const Parameters& parameters);

/// The hours that `hours` picks from that load. Throws ParameterError.
HourRange chosen_hours(const System& system, const Parameters& parameters);

/// Throws ParameterError unless the load parameters suit the system.
void check_load_parameters(const System& system, const Parameters& parameters);

/// Throws ParameterError if there is a shift, but no load of the system depends on the temperature.
void check_temperature_shift(const System& system, const Parameters& parameters);

/// One node's load with the parameters applied. Element 0 of each vector is hour `hours.begin`.
struct ScenarioLoad {
    const Load* source = nullptr;
    HourRange hours;
    std::vector<double> mean_mw;
    std::vector<double> sd_mw;  ///< All 0 for a known load.
    std::vector<double> wind_mw;
    std::vector<double> solar_mw;
    std::vector<double> net_mw;  ///< The mean less all renewables. May be negative.

    bool is_known() const { return source->sd_mw.empty(); }
    double correlation(std::size_t first, std::size_t second) const {
        return source->correlation.between(hours.begin + first, hours.begin + second);
    }
};

ScenarioLoad scenario_load(const System& system, const Parameters& parameters);

}  // namespace meritsweep
