#pragma once

#include <string>

namespace meritsweep {

/// What keys a model's results: "code=3f2a… shared_code=91bc… Clp=1.17.6". Empty for a model with no folder
/// of its name in src/models/, whose results are keyed by the whole program's version.
std::string model_version(const std::string& name);

}  // namespace meritsweep
