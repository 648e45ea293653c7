#pragma once

#include <string>
#include <vector>

#include "core/parameter.hpp"
#include "system/system.hpp"

namespace meritsweep {

std::vector<ParameterSpec> unit_parameters();

/// `added_firm_mw`: capacity that never fails. A model that declares it applies it itself.
ParameterSpec added_firm_parameter(Stage stage);

/// The factor that `cost_scale`, `capacity_scale` or `outage_scale` puts on one technology.
double technology_scale(const Parameters& parameters, const std::string& family,
                        const std::string& technology);

/// Throws ParameterError for an unknown technology, or an outage rate scaled past 1.
void check_unit_parameters(const System& system, const Parameters& parameters);

/// The system's units with the scales applied, in the file's order.
std::vector<Unit> scenario_units(const System& system, const Parameters& parameters);

}  // namespace meritsweep
