#pragma once

#include <stdexcept>

namespace meritsweep {

/// From now on SIGTERM, SIGINT and SIGUSR1 only ask for a stop, and so leave time to save.
void catch_stop_signals();

bool stop_requested();

class Stopped : public std::runtime_error {
public:
    Stopped() : std::runtime_error("stopped by a signal") {}
};

void throw_if_stop_requested();

}  // namespace meritsweep
