#pragma once

#include <string>

#include "input/yaml/node.hpp"

namespace meritsweep {

/// The one document in `bytes`. Refuses a repeated key. `file` is for messages and relative paths.
Node parse_yaml(const std::string& bytes, const std::string& file);

}  // namespace meritsweep
