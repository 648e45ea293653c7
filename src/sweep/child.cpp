#include "sweep/child.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <linux/memfd.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <thread>
#include <vector>

#include "core/process.hpp"
#include "core/stop.hpp"
#include "sweep/clock.hpp"

namespace meritsweep {
namespace {

constexpr std::uint64_t no_more = std::uint64_t{1} << 63U;
constexpr std::string_view child_flag = "--compute-for";
constexpr int child_socket = 3;
constexpr int child_memory = 4;
constexpr int out_of_memory_code = 112;

[[noreturn]] void cannot_start(int error) {
    throw std::runtime_error(fmt::format("cannot start a process to compute in: {}", std::strerror(error)));
}

/// The same file under a number that the child's own two do not displace.
int out_of_the_way(int descriptor) {
    const int moved = ::fcntl(descriptor, F_DUPFD_CLOEXEC, child_memory + 1);
    ::close(descriptor);
    return moved;
}

sigset_t stop_signal_set() {
    sigset_t signals;
    ::sigemptyset(&signals);
    for (const int signal : stop_signals) ::sigaddset(&signals, signal);
    return signals;
}

/// The folder's lock, above all, must end with the rank.
void close_inherited_files() {
    std::vector<int> descriptors;
    std::error_code unknown;
    for (const auto& entry : std::filesystem::directory_iterator("/proc/self/fd", unknown))
        descriptors.push_back(std::stoi(entry.path().filename()));
    for (const int descriptor : descriptors) {
        if (descriptor > child_memory) ::close(descriptor);
    }
}

/// The user means the whole run. Someone else's SIGTERM is a memory watchdog's, or reaches the rank as well.
void pass_on_or_die(int signal, siginfo_t* from, void* /*context*/) {
    if (signal == SIGTERM && from->si_uid != ::getuid()) ::kill(::getpid(), SIGKILL);
    ::kill(::getppid(), signal);
}

[[noreturn]] void live_as_child(pid_t rank, const std::function<void(Tether&)>& work) try {
    ::prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (::getppid() != rank) ::_exit(1);
    ::prctl(PR_SET_NAME, "meritsweep");
    close_inherited_files();
    // When memory runs out, the kernel should take this process and leave the ranks.
    std::ofstream("/proc/self/oom_score_adj") << 1000;
    for (const int fault : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT}) std::signal(fault, SIG_DFL);
    struct sigaction action {};
    action.sa_sigaction = pass_on_or_die;
    action.sa_flags = SA_SIGINFO | SA_RESTART;
    for (const int signal : stop_signals) ::sigaction(signal, &action, nullptr);
    const sigset_t signals = stop_signal_set();
    ::pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
    Tether tether(child_socket, child_memory);
    work(tether);
    ::_exit(0);
} catch (const std::bad_alloc&) {
    ::_exit(out_of_memory_code);
} catch (...) {
    ::_exit(1);  // A copy of the rank must never return into the rank's own code.
}

/// False if the process is still there after `patience_s`, as one is that hangs on a file system.
bool collect(pid_t process, double patience_s, int& status, rusage& usage) {
    BackOff back_off;
    for (const Stopwatch waited; waited.seconds() < patience_s;
         std::this_thread::sleep_for(back_off.next())) {
        if (::wait4(process, &status, WNOHANG, &usage) != 0) return true;
    }
    return false;
}

}  // namespace

Tether::Tether(int socket, int memory) : channel(socket) {
    void* page = ::ftruncate(memory, sizeof *begun_) == 0
                     ? ::mmap(nullptr, sizeof *begun_, PROT_READ | PROT_WRITE, MAP_SHARED, memory, 0)
                     : nullptr;
    const int error = errno;
    ::close(memory);
    if (page == nullptr || page == MAP_FAILED) cannot_start(error);  // NOLINT(performance-no-int-to-ptr)
    begun_ = static_cast<std::atomic<std::uint64_t>*>(page);
}

Tether::~Tether() {
    ::munmap(begun_, sizeof *begun_);
}

bool Tether::begin_one() {
    return begun_->fetch_add(1) < no_more;
}

void Tether::reset_count() {
    final_count_.reset();
    begun_->store(0);
}

std::uint64_t Tether::begun() const {
    return final_count_ ? *final_count_ : begun_->load();
}

void Tether::allow_no_more() {
    if (!final_count_) final_count_ = begun_->fetch_or(no_more);
}

Child::Child(const std::function<void(Tether&)>& work) {
    start([&work, rank = ::getpid()](int socket, int memory) {
        std::fflush(nullptr);
        const pid_t process = ::fork();
        if (process != 0) return process;
        ::dup2(socket, child_socket);
        ::dup2(memory, child_memory);
        live_as_child(rank, work);
    });
}

Child::Child() {
    start([](int socket, int memory) {
        posix_spawn_file_actions_t files;
        ::posix_spawn_file_actions_init(&files);
        ::posix_spawn_file_actions_adddup2(&files, socket, child_socket);
        ::posix_spawn_file_actions_adddup2(&files, memory, child_memory);
        std::array<std::string, 3> words{"meritsweep", std::string(child_flag), std::to_string(::getpid())};
        std::array<char*, 4> pointers{words[0].data(), words[1].data(), words[2].data(), nullptr};
        // MPI's network library, UCX, takes 0.4 s to load unless told that it will not be used.
        std::string no_network = "UCX_MEM_EVENTS=no";
        std::vector<char*> variables{no_network.data()};
        for (char** entry = environ; *entry != nullptr; ++entry) variables.push_back(*entry);
        variables.push_back(nullptr);
        pid_t process = 0;
        // This path leads to the running program even if it has since been rebuilt.
        const int error =
            ::posix_spawn(&process, "/proc/self/exe", &files, nullptr, pointers.data(), variables.data());
        ::posix_spawn_file_actions_destroy(&files);
        errno = error;
        return error == 0 ? process : -1;
    });
}

void Child::start(const std::function<pid_t(int, int)>& make_process) {
    std::array<int, 2> sockets{};
    if (::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, sockets.data()) != 0) cannot_start(errno);
    const int socket = out_of_the_way(sockets[1]);
    // By number, because glibc has the function only since 2.27.
    const int memory =
        out_of_the_way(static_cast<int>(::syscall(__NR_memfd_create, "meritsweep", MFD_CLOEXEC)));
    tether_.emplace(out_of_the_way(sockets[0]), ::fcntl(memory, F_DUPFD_CLOEXEC, child_memory + 1));
    // Until the child has its own handlers, a signal to the whole group would end it.
    const sigset_t signals = stop_signal_set();
    sigset_t before;
    ::pthread_sigmask(SIG_BLOCK, &signals, &before);
    id_ = make_process(socket, memory);
    const int error = errno;
    ::pthread_sigmask(SIG_SETMASK, &before, nullptr);
    ::close(socket);
    ::close(memory);
    if (id_ < 0) cannot_start(error);
}

Child::~Child() {
    if (id_ == 0) return;
    ::kill(id_, SIGKILL);
    int status = 0;
    rusage usage{};
    collect(id_, 0.5, status, usage);
}

bool Child::is_halted() const {
    const auto process = process_state(id_);
    return process && (process->state == 'T' || process->state == 't');
}

double Child::peak_memory_bytes() const {
    std::ifstream status(fmt::format("/proc/{}/status", id_));
    double kilobytes = 0;
    for (std::string word; status >> word;) {
        if (word == "VmHWM:" && status >> kilobytes) break;
    }
    return 1024 * kilobytes;
}

std::string Child::fate() {
    int status = 0;
    rusage usage{};
    if (!collect(id_, 2, status, usage)) return "stopped answering";
    id_ = 0;
    if (WIFEXITED(status) && WEXITSTATUS(status) == out_of_memory_code) return "ran out of memory";
    if (WIFEXITED(status)) return fmt::format("exited with code {}", WEXITSTATUS(status));
    if (WTERMSIG(status) != SIGKILL)
        return fmt::format("crashed with signal {} ({})", WTERMSIG(status), ::strsignal(WTERMSIG(status)));
    return fmt::format("was killed (signal 9), most likely for lack of memory, when it held {:.0f} MB",
                       1024e-6 * static_cast<double>(usage.ru_maxrss));
}

void run_if_child(int argc, const char* const* argv, const std::function<void(Tether&)>& work) {
    if (argc == 3 && argv[1] == child_flag)
        live_as_child(static_cast<pid_t>(std::strtol(argv[2], nullptr, 10)), work);
}

}  // namespace meritsweep
