#include <cstdio>
#include <cstdlib>

#include "cli/parser.hpp"
#include "sweep/executor.hpp"

int main(int argc, char** argv) {
    const int exit_code = static_cast<int>(meritsweep::run_command_line(argc, argv));
    if (meritsweep::has_abandoned_evaluation()) {
        std::fflush(nullptr);
        std::_Exit(exit_code);
    }
    return exit_code;
}
