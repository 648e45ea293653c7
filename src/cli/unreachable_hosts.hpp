#pragma once

#include <string>
#include <vector>

namespace meritsweep {

/// Those in Open MPI's host file on which mpirun cannot start a process within seconds. When a start hangs,
/// mpirun names no host, or a healthy one.
std::vector<std::string> unreachable_hosts();

}  // namespace meritsweep
