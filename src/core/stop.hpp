#pragma once

#include <array>
#include <csignal>
#include <stdexcept>

namespace meritsweep {

inline constexpr std::array stop_signals{SIGTERM, SIGINT, SIGUSR1};

/// From now on these only ask for a stop, and so leave time to save. A process that is still there ten
/// seconds later exits with `exit_code`, whatever it is doing.
void catch_stop_signals(int exit_code);

bool stop_requested();

class Stopped : public std::runtime_error {
public:
    Stopped() : std::runtime_error("stopped by a signal") {}
};

void throw_if_stop_requested();

}  // namespace meritsweep
