#pragma once

#include "cli/command.hpp"
#include "sweep/crew.hpp"

namespace meritsweep {

/// The master's share of `run`: reads the job, has the crew do what is missing, and writes the outputs.
ExitCode lead_sweep(const Arguments& arguments, Crew& crew);

}  // namespace meritsweep
