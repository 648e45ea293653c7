#pragma once

#include <stdexcept>
#include <string>

#include "sweep/ranks.hpp"

namespace meritsweep {

/// The master has been silent for too long.
class MasterLost : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// Obeys the master until it says to leave. A worker reads and writes no file.
void work_for_master(Ranks& ranks, const std::string& version);

}  // namespace meritsweep
