#include "core/stop.hpp"

#include <unistd.h>

#include <atomic>

namespace meritsweep {
namespace {

constexpr unsigned seconds_to_stop = 10;

std::atomic<bool> requested{false};
std::atomic<int> late_exit_code{1};

void request_stop(int /*signal*/) {
    if (!requested.exchange(true)) ::alarm(seconds_to_stop);
}

void exit_late(int /*signal*/) {
    ::_exit(late_exit_code);
}

}  // namespace

void catch_stop_signals(int exit_code) {
    late_exit_code = exit_code;
    struct sigaction action {};
    action.sa_handler = request_stop;
    action.sa_flags = SA_RESTART;
    for (const int signal : stop_signals) ::sigaction(signal, &action, nullptr);
    action.sa_handler = exit_late;
    ::sigaction(SIGALRM, &action, nullptr);
}

bool stop_requested() {
    return requested;
}

void throw_if_stop_requested() {
    if (requested) throw Stopped();
}

}  // namespace meritsweep
