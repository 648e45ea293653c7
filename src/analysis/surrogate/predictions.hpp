#pragma once

#include <string>

#include "analysis/surrogate/surrogate.hpp"
#include "tabular/inputs.hpp"
#include "tabular/table/input_table.hpp"

namespace meritsweep {

/// `points` as CSV, with a column for each output; a column of theirs with an output's name becomes
/// NAME_given. Warns through `inputs` of points outside the training range. Throws InputError.
std::string predictions_csv(const Surrogate& surrogate, const InputTable& points, Inputs& inputs);

}  // namespace meritsweep
