#pragma once

#include <map>
#include <string>

#include "system/system.hpp"

namespace meritsweep {

/// A digest of each member of the system, by its name. Together they cover all that can reach a result or a
/// note. They leave out the system's name and the places in its files, so a model may quote those only in an
/// error, which is never reused.
std::map<std::string, std::string> part_digests(const System& system);

}  // namespace meritsweep
