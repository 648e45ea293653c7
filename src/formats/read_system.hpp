#pragma once

#include <string>
#include <vector>

#include "formats/columns.hpp"
#include "system/system.hpp"
#include "tabular/inputs.hpp"
#include "tabular/yaml/node.hpp"

namespace meritsweep {

/// The one declaration of a key of the system file.
struct SystemKey {
    std::string name;
    std::string help;
    std::vector<InputColumn> columns;  ///< Of the table that it names.
    std::vector<SystemKey> keys;       ///< All that it may hold, if it is a set of keys.
};

const std::vector<SystemKey>& system_keys();

/// Reads a parsed system file and all that it names. Throws InputError.
System read_system(const Node& root, Inputs& inputs);

}  // namespace meritsweep
