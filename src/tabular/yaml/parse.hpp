#pragma once

#include <string>

#include "tabular/yaml/node.hpp"

namespace meritsweep {

/// The one document in `bytes`, with aliases and merge keys expanded, and without the top-level keys that
/// start with "x-", which only hold anchors. Refuses a repeated key. `file` is for messages and relative
/// paths.
Node parse_yaml(const std::string& bytes, const std::string& file);

}  // namespace meritsweep
