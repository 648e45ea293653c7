#pragma once

#include <string>
#include <vector>

#include "core/parameter.hpp"

namespace meritsweep {

// Parameters that several models read. Each model says at which of its stages one matters.

ParameterSpec firms_parameter(Stage stage);
ParameterSpec beta_parameter(Stage stage);
/// `exact`, `edgeworth` and `monte_carlo`, and the model's `other_methods`.
ParameterSpec method_parameter(Stage stage, const std::vector<std::string>& other_methods = {});
ParameterSpec samples_parameter(Stage stage);
ParameterSpec seed_parameter(Stage stage);

/// A model's `own` parameters, followed by those that scale the units and the load.
std::vector<ParameterSpec> with_scenario_parameters(std::vector<ParameterSpec> own);

/// A factor from 0 that is 1 by default.
ParameterSpec scale_parameter(std::string name, std::string label, std::string help);

}  // namespace meritsweep
