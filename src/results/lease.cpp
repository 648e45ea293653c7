#include "results/lease.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <stdexcept>
#include <vector>

#include "core/process.hpp"
#include "core/stop.hpp"
#include "core/stopwatch.hpp"
#include "core/text.hpp"

namespace meritsweep {
namespace {

constexpr int renewal_ms = 500;
constexpr double lapse_s = 10;
constexpr double least_watch_s = 2;
constexpr double most_clock_skew_s = 300;

struct LeaseFile {
    std::string host;
    std::string boot;
    std::string process;  ///< Its id and starting time: an id alone is soon used again.
    bool is_copy = false;
    double renewed_s = 0;
};

std::string first_line_of(const std::string& path) {
    std::string line;
    std::getline(std::ifstream(path), line);
    return line;
}

/// Empty if the process has ended.
std::string process_mark(pid_t id) {
    const auto process = process_state(id);
    return !process || process->state == 'Z' ? "" : fmt::format("{} {}", id, process->start_time);
}

LeaseFile own_lease() {
    const std::string mark = process_mark(::getpid());
    return {host_name(), first_line_of("/proc/sys/kernel/random/boot_id"),
            mark.empty() ? std::to_string(::getpid()) : mark};
}

std::optional<LeaseFile> read_lease(const std::string& path) {
    // Opening the file makes a network file system fetch its date again.
    std::ifstream file(path);
    struct stat status {};
    if (!file || ::stat(path.c_str(), &status) != 0) return {};
    LeaseFile lease;
    ino_t inode = 0;
    std::getline(std::getline(std::getline(file, lease.host), lease.boot), lease.process) >> inode;
    lease.is_copy = inode != status.st_ino;
    lease.renewed_s =
        static_cast<double>(status.st_mtim.tv_sec) + 1e-9 * static_cast<double>(status.st_mtim.tv_nsec);
    return lease;
}

bool is_from_here(const LeaseFile& lease) {
    const LeaseFile own = own_lease();
    return lease.host == own.host && lease.boot == own.boot;
}

bool lives_here(const LeaseFile& lease) {
    const auto id = static_cast<pid_t>(std::strtol(lease.process.c_str(), nullptr, 10));
    return !lease.is_copy && process_mark(id) == lease.process;
}

double age_s(const LeaseFile& lease) {
    const std::chrono::duration<double> now = std::chrono::system_clock::now().time_since_epoch();
    return now.count() - lease.renewed_s;
}

}  // namespace

std::unique_ptr<Lease> Lease::take(const std::string& path) {
    const auto lapsed = read_lease(path);
    if (lapsed && living_host(path)) return nullptr;
    if (const auto now = read_lease(path); now && (!lapsed || now->renewed_s != lapsed->renewed_s))
        return nullptr;
    if (lapsed) ::unlink(path.c_str());
    const int descriptor = ::open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor < 0 && errno == EEXIST) return nullptr;
    if (descriptor < 0)
        throw std::runtime_error(fmt::format("cannot write {}: {}.", path, std::strerror(errno)));
    struct stat status {};
    ::fstat(descriptor, &status);
    const LeaseFile own = own_lease();
    const std::string text = fmt::format("{}\n{}\n{}\n{}\n", own.host, own.boot, own.process, status.st_ino);
    errno = ENOSPC;  // A short write gives no reason.
    // Closing a descriptor sends the text to a network file system.
    if (::write(descriptor, text.data(), text.size()) != static_cast<ssize_t>(text.size()) ||
        ::close(::dup(descriptor)) != 0) {
        const std::string cause = std::strerror(errno);
        ::close(descriptor);
        ::unlink(path.c_str());
        throw std::runtime_error(fmt::format("cannot write {}: {}.", path, cause));
    }
    auto lease = std::make_unique<Lease>(path, descriptor);
    // Two hosts may have seen the old lease lapse together. The later one's file stays.
    if (lapsed && !is_from_here(*lapsed)) ::usleep(300000);
    if (holder(path) != Holder::this_process) lease.reset();
    return lease;
}

Lease::Lease(std::string path, int descriptor)
    : path_(std::move(path)), descriptor_(descriptor), wake_(::eventfd(0, EFD_CLOEXEC)) {
    if (wake_ < 0) throw std::runtime_error(fmt::format("cannot hold {}: {}.", path_, std::strerror(errno)));
    // System calls only: the process may fork at any moment, and the child must find no lock taken.
    renewer_ = std::thread([this] {
        for (pollfd wake{wake_, POLLIN, 0}; ::poll(&wake, 1, renewal_ms) <= 0;)
            ::futimens(descriptor_, nullptr);
    });
}

Lease::~Lease() {
    ::eventfd_write(wake_, 1);
    renewer_.join();
    ::close(wake_);
    ::close(descriptor_);
    if (holder(path_) == Holder::this_process) ::unlink(path_.c_str());
}

std::optional<std::string> Lease::living_host(const std::string& path) {
    const auto first = read_lease(path);
    const Stopwatch watched;
    for (auto lease = first; lease; lease = read_lease(path)) {
        if (is_from_here(*lease)) return lives_here(*lease) ? std::optional(lease->host) : std::nullopt;
        if (lease->renewed_s != first->renewed_s) return lease->host;
        const double watched_s = watched.seconds();
        const double age = age_s(*lease);
        if (age > most_clock_skew_s || watched_s > lapse_s || (age > lapse_s && watched_s > least_watch_s))
            break;
        throw_if_stop_requested();
        ::usleep(50000);
    }
    return {};
}

bool Lease::may_be_held(const std::string& path) {
    const auto lease = read_lease(path);
    return lease && (is_from_here(*lease) ? lives_here(*lease) : age_s(*lease) < 3 * lapse_s);
}

Lease::Holder Lease::holder(const std::string& path) {
    const auto lease = read_lease(path);
    if (!lease) return Holder::none;
    return is_from_here(*lease) && lease->process == own_lease().process ? Holder::this_process
                                                                         : Holder::another;
}

}  // namespace meritsweep
