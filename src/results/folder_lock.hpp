#pragma once

#include <memory>
#include <optional>
#include <string>

namespace meritsweep {

class Lease;

/// Says that this process works in a sweep's folder: by a lock of the kernel's, and by a lease for the hosts
/// that such a lock may not reach. Both end with the process however that ends, so there is never a lock to
/// clear.
class FolderLock {
public:
    enum class Purpose { run, write_outputs };

    /// A second run is refused with std::runtime_error; a second writer of outputs waits its turn. A signal
    /// ends any wait with Stopped.
    FolderLock(const std::string& folder, Purpose purpose);
    ~FolderLock();
    FolderLock(const FolderLock&) = delete;
    FolderLock& operator=(const FolderLock&) = delete;

    /// On any host. Just after a run was killed on another, the answer takes up to ten seconds.
    static bool has_run(const std::string& folder);

    /// The host of a live run whose locks do not reach this process. Nor do SQLite's, then.
    static std::optional<std::string> host_beyond_locks(const std::string& folder);

    static std::string lease_path(const std::string& folder, Purpose purpose);

private:
    bool try_lock(const std::string& folder, Purpose purpose);

    int descriptor_ = -1;
    std::unique_ptr<Lease> lease_;
};

}  // namespace meritsweep
