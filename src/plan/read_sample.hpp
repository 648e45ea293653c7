#pragma once

#include <cstdint>
#include <vector>

#include "core/parameter.hpp"
#include "numerics/sampling/sample.hpp"
#include "tabular/inputs.hpp"
#include "tabular/yaml/node.hpp"

namespace meritsweep {

/// Reads a job's `sample:`, whose parameters must be among `known`. `seed` is the job's own.
Sample read_sample(const Node& node, const std::vector<ParameterSpec>& known, std::uint64_t seed,
                   Inputs& inputs);

}  // namespace meritsweep
