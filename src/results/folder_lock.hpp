#pragma once

#include <string>

namespace meritsweep {

/// Says that this process works in a sweep's folder. The kernel holds the lock, so it ends with the
/// process however that ends, and there is never a lock to clear.
class FolderLock {
public:
    enum class Purpose { run, write_outputs };

    /// A second run is refused with std::runtime_error; a second writer of outputs waits its turn.
    FolderLock(const std::string& folder, Purpose purpose);
    ~FolderLock();
    FolderLock(const FolderLock&) = delete;
    FolderLock& operator=(const FolderLock&) = delete;

    static bool has_run(const std::string& folder);

private:
    int descriptor_ = -1;
};

}  // namespace meritsweep
