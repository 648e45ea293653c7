#pragma once

#include <string>
#include <vector>

#include "cli/command.hpp"

namespace meritsweep {

std::string own_path();

/// Runs this program with `arguments` on `ranks` ranks under mpirun, and passes stop signals on.
ExitCode launch_ranks(int ranks, const std::vector<std::string>& arguments);

/// The code for a rank to exit with, which `launch_ranks` turns back into `code`.
ExitCode as_launcher_expects(ExitCode code);

}  // namespace meritsweep
