#pragma once

#include <memory>
#include <optional>
#include <string>

#include "sweep/launched.hpp"

namespace meritsweep {

/// The MPI that the program is linked with: "Open MPI v4.1.4". Asking does not start it.
std::string mpi_name();

bool is_open_mpi();

/// The processes of a run, and the way to them. A process that was started alone never starts MPI. No call
/// waits for another rank. A thread sends heartbeats between the master and each worker, and raises SIGTERM
/// when the launcher is gone.
class Ranks {
public:
    struct Message {
        int from = 0;
        std::string bytes;
    };

    /// Throws if the launcher's processes do not form one MPI job.
    Ranks();
    /// Waits for all other ranks to get here too.
    ~Ranks();
    Ranks(const Ranks&) = delete;
    Ranks& operator=(const Ranks&) = delete;

    int own() const;
    int count() const;

    /// Returns at once; the message leaves during later calls. It must not be empty.
    void send(int to, std::shared_ptr<const std::string> bytes);
    void send(int to, std::string bytes) { send(to, std::make_shared<const std::string>(std::move(bytes))); }
    bool is_sending();

    /// A message that has arrived whole, if there is one. Those of one sender keep their order.
    std::optional<Message> poll();

    /// How long this rank has polled without hearing from `rank`. Time in which it was busy or suspended does
    /// not count.
    double silence_s(int rank) const;
    /// Makes heartbeats often enough for a rank that gives up after `timeout_s`.
    void beat_within(double timeout_s);
    /// Ends the heartbeats, so that the next message can be the last.
    void fall_silent();

    /// Ends all ranks, without waiting for any.
    [[noreturn]] void abort(int exit_code);

private:
    class Mpi;
    std::unique_ptr<Mpi> mpi_;
};

}  // namespace meritsweep
