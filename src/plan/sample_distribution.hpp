#pragma once

#include "core/parameter.hpp"
#include "numerics/sampling/sample.hpp"
#include "tabular/inputs.hpp"
#include "tabular/yaml/node.hpp"

namespace meritsweep {

/// Reads one entry of a sample's `parameters:`, and truncates it to the range of `spec`, with a warning.
SampledParameter read_distribution(const Node& entry, const ParameterSpec& spec, Inputs& inputs);

}  // namespace meritsweep
