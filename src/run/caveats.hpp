#pragma once

#include <string>

#include "plan/job.hpp"

namespace meritsweep {

/// Ends the labels of the study's approximate columns with their caveat, so that every figure and page has
/// it.
void label_caveats(Study& study);

/// The caveat that a label ends with; empty if it has none.
std::string caveat_in(const std::string& label);

}  // namespace meritsweep
