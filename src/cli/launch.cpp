#include "cli/launch.hpp"

#include <fmt/core.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstring>
#include <filesystem>

#include "cli/wording.hpp"
#include "sweep/clock.hpp"
#include "sweep/stop.hpp"

namespace meritsweep {
namespace {

constexpr int cannot_start = 127;

std::vector<std::string> mpirun_command(int ranks) {
    // The launcher must belong to the MPI that the program was built with.
    const std::string built_with = MPI_PROGRAMS "/mpirun";
    std::vector<std::string> words{std::filesystem::exists(built_with) ? built_with : "mpirun",
                                   "-n",
                                   std::to_string(ranks),
                                   "--quiet",
                                   "--oversubscribe",
                                   "--bind-to",
                                   "none",
                                   "--stdin",
                                   "none"};
    if (::geteuid() == 0) words.emplace_back("--allow-run-as-root");
    // Probing for cluster networks doubles the start-up time of a single machine.
    if (std::getenv("SLURM_JOB_ID") == nullptr && std::getenv("OMPI_MCA_pml") == nullptr) {
        words.insert(words.end(), {"--mca", "pml", "ob1"});
    }
    words.push_back(own_path());
    return words;
}

[[noreturn]] void become(std::vector<std::string> words) {
    // mpirun answers Ctrl-C by killing the ranks, so it lives in a process group that the terminal does not
    // signal. It passes SIGUSR1 on, which it also gets if the launcher is killed.
    ::setpgid(0, 0);
    ::signal(SIGUSR1, SIG_IGN);
    ::signal(SIGTTOU, SIG_IGN);
    ::prctl(PR_SET_PDEATHSIG, SIGUSR1);
    std::vector<char*> pointers;
    pointers.reserve(words.size() + 1);
    for (auto& word : words) pointers.push_back(word.data());
    pointers.push_back(nullptr);
    ::execvp(pointers.front(), pointers.data());
    complain(fmt::format("meritsweep: cannot start mpirun: {}. Install Open MPI, or leave out -n.",
                         std::strerror(errno)));
    ::_exit(cannot_start);
}

}  // namespace

std::string own_path() {
    return std::filesystem::read_symlink("/proc/self/exe");
}

ExitCode launch_ranks(int ranks, const std::vector<std::string>& arguments) {
    auto words = mpirun_command(ranks);
    words.insert(words.end(), arguments.begin(), arguments.end());
    const pid_t mpirun = ::fork();
    if (mpirun < 0) throw std::runtime_error(fmt::format("cannot start mpirun: {}.", std::strerror(errno)));
    if (mpirun == 0) become(std::move(words));

    int status = 0;
    std::optional<Stopwatch> since_signal;
    while (::waitpid(mpirun, &status, WNOHANG) == 0) {
        // Repeated, because ranks that had not yet started missed it.
        if (stop_requested() && (!since_signal || since_signal->seconds() > 1)) {
            ::kill(mpirun, SIGUSR1);
            since_signal.emplace();
        }
        ::usleep(10000);
    }
    const int code = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
    for (const auto known :
         {ExitCode::done, ExitCode::bad_input, ExitCode::failed_points, ExitCode::stopped}) {
        if (code == static_cast<int>(known)) return known;
    }
    if (stop_requested()) return ExitCode::stopped;
    if (code > 128) {
        complain(
            fmt::format("meritsweep: a rank ended on signal {}. What was finished is saved; the same command "
                        "goes on from there.",
                        code - 128));
    }
    return ExitCode::error;
}

}  // namespace meritsweep
