#pragma once

#include <string>
#include <vector>

#include "run/outputs.hpp"

namespace meritsweep {

/// On standard error: the job's warnings.
void print_warnings(const std::vector<std::string>& warnings);

/// The few lines that end a run: the headline results, notes, and where the files are.
void print_outputs(const Outputs& outputs, const std::string& folder);

}  // namespace meritsweep
