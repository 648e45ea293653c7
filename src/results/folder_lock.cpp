#include "results/folder_lock.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <cstring>
#include <stdexcept>

#include "core/stop.hpp"
#include "core/stopwatch.hpp"
#include "results/lease.hpp"

namespace meritsweep {
namespace {

std::string lock_file(const std::string& folder) {
    return folder + "/.meritsweep-lock";
}

struct flock byte_for(FolderLock::Purpose purpose) {
    struct flock request {};
    request.l_type = F_WRLCK;
    request.l_whence = SEEK_SET;
    request.l_start = static_cast<off_t>(purpose);
    request.l_len = 1;
    return request;
}

bool is_locked(const std::string& folder, FolderLock::Purpose purpose) {
    const int descriptor = ::open(lock_file(folder).c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) return false;
    struct flock request = byte_for(purpose);
    const bool held = ::fcntl(descriptor, F_OFD_GETLK, &request) == 0 && request.l_type != F_UNLCK;
    ::close(descriptor);
    return held;
}

}  // namespace

FolderLock::FolderLock(const std::string& folder, Purpose purpose)
    : descriptor_(::open(lock_file(folder).c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666)) {
    if (descriptor_ < 0)
        throw std::runtime_error(fmt::format("cannot write in {}: {}.", folder, std::strerror(errno)));
    // The ranks of a run that was just killed can outlive it by a moment.
    const Stopwatch waited;
    try {
        while (!try_lock(folder, purpose)) {
            throw_if_stop_requested();
            if (purpose == Purpose::run && waited.seconds() > 1.5) {
                const auto host = host_beyond_locks(folder);
                throw std::runtime_error(fmt::format(
                    "{} is in use by another run{}. Wait for it, or choose another folder with --out.",
                    folder, host ? ", on " + *host : ""));
            }
            ::usleep(50000);
        }
    } catch (...) {
        ::close(descriptor_);
        throw;
    }
}

bool FolderLock::try_lock(const std::string& folder, Purpose purpose) {
    // The lease comes first, so that a lock that can be seen is always that of the lease's holder.
    if (is_locked(folder, purpose)) return false;
    auto lease = Lease::take(lease_path(folder, purpose));
    if (!lease) return false;
    struct flock request = byte_for(purpose);
    if (::fcntl(descriptor_, F_OFD_SETLK, &request) == 0) {
        lease_ = std::move(lease);
        return true;
    }
    if (errno == EAGAIN || errno == EACCES) return false;
    throw std::runtime_error(
        fmt::format("cannot lock {}: {}. Choose a file system with locks.", folder, std::strerror(errno)));
}

FolderLock::~FolderLock() {
    ::close(descriptor_);
}

bool FolderLock::has_run(const std::string& folder) {
    return is_locked(folder, Purpose::run) || Lease::living_host(lease_path(folder, Purpose::run));
}

std::optional<std::string> FolderLock::host_beyond_locks(const std::string& folder) {
    const std::string lease = lease_path(folder, Purpose::run);
    if (Lease::holder(lease) != Lease::Holder::another || is_locked(folder, Purpose::run)) return {};
    return Lease::living_host(lease);
}

std::string FolderLock::lease_path(const std::string& folder, Purpose purpose) {
    return folder + (purpose == Purpose::run ? "/.meritsweep-lease-run" : "/.meritsweep-lease-outputs");
}

}  // namespace meritsweep
