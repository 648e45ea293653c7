#include "core/stop.hpp"

#include <atomic>
#include <csignal>

namespace meritsweep {
namespace {
std::atomic<bool> requested{false};
}

void catch_stop_signals() {
    struct sigaction action {};
    action.sa_handler = [](int) { requested = true; };
    action.sa_flags = SA_RESTART;
    for (const int signal : {SIGTERM, SIGINT, SIGUSR1}) ::sigaction(signal, &action, nullptr);
}

bool stop_requested() {
    return requested;
}

void throw_if_stop_requested() {
    if (requested) throw Stopped();
}

}  // namespace meritsweep
