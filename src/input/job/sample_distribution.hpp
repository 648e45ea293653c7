#pragma once

#include "core/parameter.hpp"
#include "core/sample.hpp"
#include "input/inputs.hpp"
#include "input/yaml/node.hpp"

namespace meritsweep {

/// Reads one entry of a sample's `parameters:`, and truncates it to the range of `spec`, with a warning.
SampledParameter read_distribution(const Node& entry, const ParameterSpec& spec, Inputs& inputs);

}  // namespace meritsweep
