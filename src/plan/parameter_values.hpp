#pragma once

#include <vector>

#include "plan/catalogue.hpp"
#include "plan/job.hpp"
#include "tabular/yaml/node.hpp"

namespace meritsweep {

/// The declarations that the entry's values must satisfy: those of each of `models` that follows the
/// parameter, or else any model's. Refuses a name that no model knows.
std::vector<ParameterSpec> declarations_of(const Node& entry, const std::vector<ModelSpec>& models,
                                           const Catalogue& catalogue);

/// An entry of `set:`.
Setting read_setting(const Node& node, const std::vector<ParameterSpec>& specs);

/// An entry of `sweep:`: a list, or {from, to, step} or {from, to, count}.
Axis read_axis(const Node& node, const std::vector<ParameterSpec>& specs);

}  // namespace meritsweep
