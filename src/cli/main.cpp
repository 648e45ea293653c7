#include <malloc.h>

#include <cstdio>
#include <cstdlib>

#include "cli/parser.hpp"
#include "sweep/executor.hpp"

int main(int argc, char** argv) {
#ifdef M_TRIM_THRESHOLD
    // By default glibc hands a point's working memory back to the kernel, and the next point faults it in
    // again.
    ::mallopt(M_TRIM_THRESHOLD, 64 << 20);
    ::mallopt(M_MMAP_THRESHOLD, 16 << 20);
#endif
    const int exit_code = static_cast<int>(meritsweep::run_command_line(argc, argv));
    if (meritsweep::has_abandoned_evaluation()) {
        std::fflush(nullptr);
        std::_Exit(exit_code);
    }
    return exit_code;
}
