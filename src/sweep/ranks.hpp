#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

namespace meritsweep {

/// This process's rank, if mpirun or srun started it. Asking does not start MPI.
std::optional<int> launched_rank();

/// The processes of a run, and the way to them. A process that was started alone never starts MPI.
/// Messages are packed bytes, each sent as one MPI message, so that several senders cannot interleave.
class Ranks {
public:
    struct Message {
        int from = 0;
        std::string bytes;
    };

    Ranks();
    ~Ranks();
    Ranks(const Ranks&) = delete;
    Ranks& operator=(const Ranks&) = delete;

    int own() const;
    int count() const;

    /// Returns at once; the message leaves during later calls.
    void send(int to, std::string bytes);
    bool is_sending();

    /// A message that has arrived, if there is one.
    std::optional<Message> poll();

    // Every rank must call these two.
    void broadcast(std::string& bytes_of_master);
    std::int64_t bits_common_to_all(std::int64_t own_bits);

    [[noreturn]] void abort(int exit_code);

private:
    struct Mpi;
    std::unique_ptr<Mpi> mpi_;
};

}  // namespace meritsweep
