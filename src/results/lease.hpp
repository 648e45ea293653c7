#pragma once

#include <memory>
#include <optional>
#include <string>
#include <thread>

namespace meritsweep {

/// A lock for file systems whose own locks reach only one host, as under Lustre's `localflock`. It is a file
/// that names its holder, whose date a thread renews twice a second. It lapses when the holder has died: at
/// once for a process on the same host, and after ten seconds for the others.
class Lease {
public:
    /// Null if a living process holds it. Failures throw std::runtime_error.
    static std::unique_ptr<Lease> take(const std::string& path);

    Lease(std::string path, int descriptor);
    ~Lease();
    Lease(const Lease&) = delete;
    Lease& operator=(const Lease&) = delete;

    /// The host of a living holder. It watches for a renewal, since the hosts' clocks may differ, and throws
    /// Stopped for a signal.
    static std::optional<std::string> living_host(const std::string& path);

    /// Answers without waiting, and so may take a holder that has just died for a living one.
    static bool may_be_held(const std::string& path);

    enum class Holder { none, this_process, another };
    static Holder holder(const std::string& path);

private:
    std::string path_;
    int descriptor_;
    int wake_;
    std::thread renewer_;
};

}  // namespace meritsweep
