#include "cli/launch.hpp"

#include <fmt/format.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <filesystem>

#include "cli/wording.hpp"
#include "core/stop.hpp"
#include "sweep/clock.hpp"

namespace meritsweep {
namespace {

constexpr int cannot_start = 127;

/// mpirun runs with --quiet, or it would add a page to every exit code. So that its own failures can be
/// told from the master's, which are explained already, a launched master exits with this in place of 1.
constexpr int explained_error = 70;
constexpr const char* launched_variable = "MERITSWEEP_LAUNCHED";

bool may_span_nodes() {
    if (const char* nodes = std::getenv("SLURM_JOB_NUM_NODES")) return std::string_view(nodes) != "1";
    return std::ranges::any_of(
        std::array{"PBS_NODEFILE", "PE_HOSTFILE", "LSB_HOSTS", "OMPI_MCA_orte_default_hostfile"},
        [](const char* name) { return std::getenv(name) != nullptr; });
}

/// One machine needs no network: it starts twice as fast so, and also when it is offline.
void keep_to_this_machine() {
    ::setenv("OMPI_MCA_pml", "ob1", 0);
    ::setenv("OMPI_MCA_btl", "^tcp,openib,uct,ofi,usnic", 0);
    if (std::getenv("OMPI_MCA_oob_tcp_if_exclude") == nullptr)
        ::setenv("OMPI_MCA_oob_tcp_if_include", "lo", 0);
}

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
    ::setenv(launched_variable, "1", 1);
    if (!may_span_nodes()) keep_to_this_machine();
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
    if (code == explained_error || code == cannot_start) return ExitCode::error;
    if (stop_requested()) return ExitCode::stopped;
    if (code > 128) {
        complain(
            fmt::format("meritsweep: a rank ended on signal {}. What was finished is saved; the same command "
                        "goes on from there.",
                        code - 128));
    } else {
        complain(
            fmt::format("meritsweep: mpirun failed with code {}. To see why, run: mpirun -n {} meritsweep {}",
                        code, ranks, shell_words(arguments)));
    }
    return ExitCode::error;
}

ExitCode as_launcher_expects(ExitCode code) {
    const bool launched = std::getenv(launched_variable) != nullptr;
    return launched && code == ExitCode::error ? static_cast<ExitCode>(explained_error) : code;
}

}  // namespace meritsweep
