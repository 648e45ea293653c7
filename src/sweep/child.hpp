#pragma once

#include <sys/types.h>

#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "sweep/channel.hpp"

namespace meritsweep {

/// A process's end of the tie between a rank and its child: a channel, and a count in shared memory of the
/// evaluations that the child has begun of those it was last sent. The count outlives a crash.
class Tether {
public:
    /// Takes over both descriptors.
    Tether(int socket, int memory);
    ~Tether();
    Tether(const Tether&) = delete;
    Tether& operator=(const Tether&) = delete;

    /// For the child. False if the rank has said to begin no more.
    bool begin_one();

    // For the rank.
    void reset_count();
    std::uint64_t begun() const;
    /// From now on `begun` stays as it is, until `reset_count`.
    void allow_no_more();

    Channel channel;

private:
    std::atomic<std::uint64_t>* begun_ = nullptr;
    std::optional<std::uint64_t> final_count_;
};

/// A process that computes for a rank, so that a crash, a lack of memory or an endless loop costs only
/// itself. It ends with this object, and with the thread that made it. The user's stop signal goes on to the
/// rank.
class Child {
public:
    /// A copy of this process that runs `work`. Only for a process without MPI: a network card's memory does
    /// not survive a copy.
    explicit Child(const std::function<void(Tether&)>& work);
    /// The program started anew, whose `main` must call `run_if_child` first.
    Child();
    ~Child();
    Child(const Child&) = delete;
    Child& operator=(const Child&) = delete;

    Tether& tether() { return *tether_; }

    /// Whether a signal or a debugger has halted it.
    bool is_halted() const;
    /// The most that it has held so far; 0 once it has ended.
    double peak_memory_bytes() const;

    /// Once the channel has closed: what became of it, as in "crashed (Segmentation fault)".
    std::string fate();

private:
    void start(const std::function<pid_t(int socket, int memory)>& make_process);

    std::optional<Tether> tether_;
    pid_t id_ = 0;
};

/// In a process that `Child()` started, runs `work` and exits. In any other, does nothing.
void run_if_child(int argc, const char* const* argv, const std::function<void(Tether&)>& work);

}  // namespace meritsweep
