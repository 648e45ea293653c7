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

/// A sentence for each parameter that the study gives, and the system has nothing for.
std::vector<std::string> idle_parameters(const Study& study, const System& system);

}  // namespace meritsweep
