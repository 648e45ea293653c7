#include <malloc.h>

#include "cli/parser.hpp"
#include "run/load_job.hpp"
#include "sweep/computing.hpp"

int main(int argc, char** argv) {
#ifdef M_TRIM_THRESHOLD
    // By default glibc hands a point's working memory back to the kernel, and the next point faults it in
    // again.
    ::mallopt(M_TRIM_THRESHOLD, 64 << 20);
    ::mallopt(M_MMAP_THRESHOLD, 16 << 20);
#endif
    meritsweep::compute_if_child(argc, argv, meritsweep::unpack_job);
    return static_cast<int>(meritsweep::run_command_line(argc, argv));
}
