#pragma once

#include <sys/types.h>

#include <optional>
#include <string>
#include <vector>

namespace meritsweep {

std::string host_name();

/// The names of this process's environment variables.
std::vector<std::string> variable_names();

struct ProcessState {
    std::string name;
    char state = 0;  ///< As `ps` shows it: T or t if it is halted, Z if it has ended.
    pid_t parent = 0;
    std::string start_time;
};

/// Nothing if this host has no such process.
std::optional<ProcessState> process_state(pid_t process);

}  // namespace meritsweep
