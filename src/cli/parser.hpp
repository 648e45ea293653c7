#pragma once

#include <functional>
#include <vector>

#include "cli/command.hpp"

namespace meritsweep {

inline constexpr const char* program_purpose = "Scenario sweeps of electricity prices and reliability.";

std::vector<Command> all_commands();

/// Parses the command line and runs the command.
ExitCode run_command_line(int argc, const char* const* argv);

/// Runs `action`, and turns what it throws into one message and an exit code.
ExitCode with_errors_reported(const std::function<ExitCode()>& action);

}  // namespace meritsweep
