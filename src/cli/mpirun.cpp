#include "cli/mpirun.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <filesystem>
#include <fstream>

#include "cli/launch.hpp"
#include "cli/mpirun_output.hpp"
#include "cli/wording.hpp"
#include "core/process.hpp"
#include "sweep/clock.hpp"
#include "sweep/ranks.hpp"

namespace meritsweep {
namespace {

constexpr int pause_ms = 5;

bool may_span_nodes() {
    if (const char* nodes = std::getenv("SLURM_JOB_NUM_NODES")) return std::string_view(nodes) != "1";
    return std::ranges::any_of(std::array{"PBS_NODEFILE", "PE_HOSTFILE", "LSB_HOSTS",
                                          "OMPI_MCA_orte_default_hostfile", "PRTE_MCA_prte_default_hostfile"},
                               [](const char* name) { return std::getenv(name) != nullptr; });
}

/// One machine needs no network: it starts twice as fast so, and also when it is offline.
void keep_to_this_machine() {
    if (std::getenv("OMPI_MCA_pml") == nullptr && is_open_mpi()) ::setenv("UCX_MEM_EVENTS", "no", 0);
    ::setenv("OMPI_MCA_pml", "ob1", 0);
    ::setenv("OMPI_MCA_btl", "^tcp,openib,uct,ofi,usnic", 0);
    if (std::getenv("OMPI_MCA_oob_tcp_if_exclude") == nullptr)
        ::setenv("OMPI_MCA_oob_tcp_if_include", "lo", 0);
}

/// In a Slurm step, the ranks would take the step's rank and server for their own.
void forget_outer_launcher() {
    for (const auto& name : variable_names()) {
        if (is_rank_variable(name)) ::unsetenv(name.c_str());
    }
    ::setenv("SLURM_OVERLAP", "1", 0);
}

std::vector<std::string> mpirun_command(int ranks, const std::vector<std::string>& arguments) {
    auto words = mpirun_words(ranks);
    if (is_open_mpi())
        words.insert(words.end(), {"--oversubscribe", "--bind-to", "none", "-x", launched_variable});
    // No mpirun names the host where a library is missing.
    const std::string script = fmt::format(
        R"sh("$0" --version >/dev/null && exec "$0" "$@"; echo "{}missing $(uname -n)" >&2; exit 127)sh",
        launcher_mark);
    if (may_span_nodes()) words.insert(words.end(), {"/bin/sh", "-c", script});
    words.push_back(own_path());
    words.insert(words.end(), arguments.begin(), arguments.end());
    return words;
}

[[noreturn]] void become(std::vector<std::string> words, int terminal_columns) {
    // mpirun answers Ctrl-C by killing the ranks, so it lives in a process group that the terminal does not
    // signal. It passes SIGUSR1 on.
    ::setpgid(0, 0);
    ::signal(SIGUSR1, SIG_IGN);
    ::signal(SIGTTOU, SIG_IGN);
    ::prctl(PR_SET_PDEATHSIG, SIGTERM);
    ::dup2(::open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
    ::setenv(launched_variable, std::to_string(terminal_columns).c_str(), 1);
    forget_outer_launcher();
    if (!may_span_nodes()) keep_to_this_machine();
    std::vector<char*> pointers;
    pointers.reserve(words.size() + 1);
    for (auto& word : words) pointers.push_back(word.data());
    pointers.push_back(nullptr);
    ::execvp(pointers.front(), pointers.data());
    complain(fmt::format("meritsweep: cannot start mpirun: {}. Install or load {}, or leave out -n.",
                         std::strerror(errno), mpi_name()));
    ::_exit(127);
}

/// Signals this process's children, and gives whether there are any.
bool signal_children(int number) {
    std::ifstream list(fmt::format("/proc/self/task/{}/children", ::getpid()));
    bool any = false;
    for (pid_t child = 0; list >> child; any = true) ::kill(child, number);
    return any;
}

}  // namespace

Mpirun::Mpirun(int ranks, const std::vector<std::string>& arguments, int terminal_columns) {
    auto words = mpirun_command(ranks, arguments);
    // Ranks that a killed mpirun leaves behind become this process's children.
    ::prctl(PR_SET_CHILD_SUBREAPER, 1);
    std::array<int, 2> ends{};
    id_ = ::pipe2(ends.data(), O_CLOEXEC) == 0 ? ::fork() : -1;
    if (id_ < 0) throw std::runtime_error(fmt::format("cannot start mpirun: {}.", std::strerror(errno)));
    if (id_ == 0) {
        // Open MPI 5 gives some of its notices on standard output.
        ::dup2(ends[1], STDOUT_FILENO);
        ::dup2(ends[1], STDERR_FILENO);
        become(std::move(words), terminal_columns);
    }
    ::close(ends[1]);
    errors_ = ends[0];
}

Mpirun::~Mpirun() {
    end(0);
    ::close(errors_);
}

std::string Mpirun::read() {
    pollfd watched{errors_, POLLIN, 0};
    if (::poll(&watched, 1, pause_ms) <= 0) return {};
    std::string bytes(65536, '\0');
    const auto count = ::read(errors_, bytes.data(), bytes.size());
    if (count <= 0) ::usleep(1000);
    bytes.resize(count > 0 ? static_cast<std::size_t>(count) : 0);
    return bytes;
}

void Mpirun::signal(int number) const {
    if (!exit_code_) ::kill(id_, number);
}

std::optional<int> Mpirun::exit_code() {
    int status = 0;
    for (pid_t ended = 0; (ended = ::waitpid(-1, &status, WNOHANG | WUNTRACED | WCONTINUED)) > 0;) {
        if (ended != id_) continue;
        halted_ = WIFSTOPPED(status);
        if (WIFEXITED(status) || WIFSIGNALED(status))
            exit_code_ = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
    }
    return exit_code_;
}

void Mpirun::end(double patience_s) {
    if (!signal_children(SIGTERM)) signal(SIGTERM);
    for (const Stopwatch waited; waited.seconds() < patience_s + 1; ::usleep(1000 * pause_ms)) {
        exit_code();
        const bool are_left = signal_children(waited.seconds() < patience_s ? SIGCONT : SIGKILL);
        if (!are_left && exit_code_) break;
    }
    signal(SIGKILL);
}

}  // namespace meritsweep
