#pragma once

#include <string>
#include <vector>

#include "models/definition.hpp"
#include "plan/job.hpp"

namespace meritsweep {

/// "adequacy leaves out: links, storage (set method: monte_carlo)": what the study's systems have, and the
/// parameters that it gives, which the model does not follow at every point. Empty if there is nothing.
std::string left_out_line(const ModelDefinition& definition, const ModelSpec& model, const Study& study,
                          const std::vector<const System*>& systems);

/// Whether the study meets the condition at every point of the model.
bool holds_everywhere(const Condition& condition, const ModelSpec& model, const Study& study);

}  // namespace meritsweep
