#pragma once

#include <string>
#include <vector>

#include "formats/sections.hpp"

namespace meritsweep {

/// Every top-level key of a system file.
std::vector<SystemKey> system_keys();

/// Reads a parsed system file and all that it names. Throws InputError.
System read_system(const Node& root, Inputs& inputs);

}  // namespace meritsweep
