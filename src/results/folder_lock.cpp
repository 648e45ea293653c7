#include "results/folder_lock.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <stdexcept>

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

}  // namespace

FolderLock::FolderLock(const std::string& folder, Purpose purpose)
    : descriptor_(::open(lock_file(folder).c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666)) {
    if (descriptor_ < 0)
        throw std::runtime_error(fmt::format("cannot write in {}: {}.", folder, std::strerror(errno)));
    struct flock request = byte_for(purpose);
    // The ranks of a run that was just killed can outlive it by a moment.
    for (int attempt = 0; ::fcntl(descriptor_, F_OFD_SETLK, &request) != 0; ++attempt) {
        const int error = errno;
        const bool held = error == EAGAIN || error == EACCES;
        if (held && (purpose == Purpose::write_outputs || attempt < 30)) {
            ::usleep(50000);
            continue;
        }
        ::close(descriptor_);
        throw std::runtime_error(
            held ? fmt::format(
                       "{} is in use by another run. Wait for it, or choose another folder with --out.",
                       folder)
                 : fmt::format("cannot lock {}: {}. Choose a file system with locks.", folder,
                               std::strerror(error)));
    }
}

FolderLock::~FolderLock() {
    ::close(descriptor_);
}

bool FolderLock::has_run(const std::string& folder) {
    const int descriptor = ::open(lock_file(folder).c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) return false;
    struct flock request = byte_for(Purpose::run);
    const bool held = ::fcntl(descriptor, F_OFD_GETLK, &request) == 0 && request.l_type != F_UNLCK;
    ::close(descriptor);
    return held;
}

}  // namespace meritsweep
