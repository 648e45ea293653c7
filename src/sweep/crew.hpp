#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "sweep/clock.hpp"
#include "sweep/executor.hpp"
#include "sweep/ranks.hpp"

namespace meritsweep {

/// The master's side of all that compute: the workers, and as rank 0 its own child. A rank that is silent for
/// too long is given up: it seems to deliver `gives_up`, and is not heard after that.
class Crew {
public:
    /// A worker that runs another `version` of the program is given up.
    Crew(Ranks& ranks, std::string version);

    std::size_t size() const { return members_.size(); }
    /// "rank 3 on node17".
    std::string name_of(std::size_t rank) const;

    /// Hears from the workers, and gives the instruction sets that every rank's processor has.
    std::int64_t muster(const Job& job);

    void start(std::shared_ptr<const BoundJob> job, const Briefing& briefing);
    /// Passes on work or a recall.
    void send(std::size_t rank, Order order);

    /// Asks every rank for its last delivery; `is_working` holds until all have come, or for a moment.
    void stop();
    bool is_working() const;

    /// A delivery and the rank it came from. If there is none, pauses briefly.
    std::optional<std::pair<std::size_t, Delivery>> receive();

    /// Lets the workers go, however the run has ended. False if one does not answer: MPI cannot end in order
    /// then, and must be aborted.
    bool dismiss();

private:
    struct Member {
        std::string host;  ///< Empty until it has greeted.
        bool working = false;
        bool lost = false;
        bool left = false;
    };

    std::optional<std::pair<std::size_t, Delivery>> hear_workers();
    void greet(std::size_t rank, const Greeting& greeting);
    void give_up_silent_workers();
    void give_up(std::size_t rank, std::string reason);
    void tell_workers(Order::Kind kind);

    Ranks* ranks_;
    std::string version_;
    std::vector<Member> members_;
    std::deque<std::pair<std::size_t, Delivery>> losses_;  ///< Those that `receive` has yet to give.
    std::int64_t instruction_sets_;
    Patience patience_;
    std::optional<Executor> own_;
    std::optional<Stopwatch> since_stop_;
    Stopwatch since_roll_call_;
    bool own_turn_ = false;
    BackOff back_off_;
};

}  // namespace meritsweep
