#pragma once

#include <string>
#include <vector>

#include "cli/command.hpp"

namespace meritsweep {

/// meritsweep.1, in roff.
std::string manual_page(const std::vector<Command>& commands);

/// A script for bash, which zsh also takes after `bashcompinit`.
std::string bash_completion(const std::vector<Command>& commands);

}  // namespace meritsweep
