#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "cli/command.hpp"

namespace meritsweep {

std::string own_path();
/// The first words of a command that starts `ranks` ranks, with the MPI that the program was built with.
std::vector<std::string> mpirun_words(int ranks);

/// Runs this program with `arguments` on `ranks` ranks under mpirun, passes stop signals on, and names a host
/// that is lost. `worker_timeout_s` is asked only if the ranks are slow to start.
ExitCode launch_ranks(int ranks, const std::vector<std::string>& arguments,
                      const std::function<double()>& worker_timeout_s);

/// For a rank: tells `launch_ranks`, if that started it, one of the things that `launcher_mark` lists. False
/// if it was started otherwise.
bool tell_launcher(const std::string& news);

}  // namespace meritsweep
