#pragma once

#include "numerics/sampling/sample.hpp"
#include "tabular/inputs.hpp"
#include "tabular/yaml/node.hpp"

namespace meritsweep {

/// Warns of the listed values, and the whole numbers of a short range, that no point of a drawn sample has.
/// `parameters` is the job's key of that name.
void warn_of_missed_values(const Sample& sample, const Node& parameters, Inputs& inputs);

}  // namespace meritsweep
