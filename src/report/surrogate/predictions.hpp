#pragma once

#include <string>

#include "input/inputs.hpp"
#include "input/table/input_table.hpp"
#include "report/surrogate/surrogate.hpp"

namespace meritsweep {

/// `points` as CSV, with a column for each output; a column of theirs with an output's name becomes
/// NAME_given. Warns through `inputs` of points outside the training range. Throws InputError.
std::string predictions_csv(const Surrogate& surrogate, const InputTable& points, Inputs& inputs);

}  // namespace meritsweep
