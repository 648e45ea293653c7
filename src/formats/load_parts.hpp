#pragma once

#include <cstddef>
#include <vector>

#include "system/load.hpp"
#include "tabular/inputs.hpp"
#include "tabular/yaml/node.hpp"

namespace meritsweep {

/// A profile's `correlation:`, a number or a matrix. A matrix that falls short of positive semi-definite
/// only by its rounding is mended.
LoadCorrelation read_load_correlation(const Node& correlation, std::size_t hours, Inputs& inputs);

/// A load's `fit:`. Gives a load for each of its models, named after the model.
std::vector<Load> read_fitted_loads(const Node& fit, double scale, Inputs& inputs);

}  // namespace meritsweep
