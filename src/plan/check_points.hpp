#pragma once

#include "plan/bound_job.hpp"
#include "tabular/yaml/node.hpp"

namespace meritsweep {

/// Lets the model check a projection's parameters against its system: every evaluation of a small grid,
/// and each axis on its own and the corners of a large one. Of a sample it checks the first points.
/// `keys` are the study's, for the line of the offending value. Throws InputError.
void check_points(const Projection& projection, const Model& model, const Node& keys);

}  // namespace meritsweep
