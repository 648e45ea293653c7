#pragma once

#include <string>
#include <vector>

#include "core/parameter.hpp"
#include "numerics/sampling/sample.hpp"
#include "tabular/inputs.hpp"
#include "tabular/table/input_table.hpp"

namespace meritsweep {

/// The parameter that a header names, in whatever unit: "Added firm (GW)" gives added_firm_mw. If it names
/// none, the header in the spelling of a parameter.
std::string parameter_of_header(const std::string& header, const std::vector<ParameterSpec>& known);

/// The values of a column of scenarios, converted to the unit of the parameter `name`.
SampledParameter read_scenario_column(const InputTable& table, std::size_t column, const std::string& name,
                                      const ParameterSpec& spec, Inputs& inputs);

}  // namespace meritsweep
