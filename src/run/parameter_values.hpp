#pragma once

#include <vector>

#include "plan/job.hpp"
#include "tabular/yaml/node.hpp"

namespace meritsweep {

/// Every model's parameters, each name once.
const std::vector<ParameterSpec>& all_parameters();

/// The declarations that the node's values must satisfy: those of each of `models` that reads the
/// parameter, or else any model's. Refuses a name that no model knows.
std::vector<const ParameterSpec*> declarations_of(const Node& parameter,
                                                  const std::vector<ModelSpec>& models);

/// An entry of `set:`.
Setting read_setting(const Node& node, const std::vector<ModelSpec>& models);

/// An entry of `sweep:`: a list, or {from, to, step} or {from, to, count}.
Axis read_axis(const Node& node, const std::vector<ModelSpec>& models);

}  // namespace meritsweep
