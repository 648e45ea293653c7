#pragma once

#include "tabular/inputs.hpp"
#include "tabular/yaml/node.hpp"

namespace meritsweep {

/// A system file's keys, laid over those of the file that it is `based_on`, and without that key. Each keeps
/// its place, so paths and messages are those of the file that wrote it.
Node with_base_system(const Node& root, Inputs& inputs);

}  // namespace meritsweep
