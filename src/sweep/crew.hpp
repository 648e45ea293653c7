#pragma once

#include <memory>
#include <optional>
#include <utility>

#include "sweep/clock.hpp"
#include "sweep/executor.hpp"
#include "sweep/ranks.hpp"

namespace meritsweep {

/// The master's side of all that compute: the workers, and as rank 0 its own computing thread.
/// However a run ends, the destructor lets the workers go.
class Crew {
public:
    explicit Crew(Ranks& ranks);
    ~Crew();
    Crew(const Crew&) = delete;
    Crew& operator=(const Crew&) = delete;

    std::size_t size() const { return static_cast<std::size_t>(ranks_->count()); }

    /// Hears from the workers, and gives the instruction sets that every rank's processor has.
    std::int64_t muster(const Job& /*job*/) const { return instruction_sets_; }

    void start(std::shared_ptr<const BoundJob> job, const Briefing& briefing);
    /// Passes on work or a recall.
    void send(std::size_t rank, Order order);

    /// Asks every rank for its last delivery; `is_working` holds until all have come.
    void stop();
    bool is_working() const { return working_ > 0; }

    /// A delivery and the rank it came from. If there is none, pauses briefly.
    std::optional<std::pair<std::size_t, Delivery>> receive();

private:
    void tell_workers(Order::Kind kind);

    Ranks* ranks_;
    std::int64_t instruction_sets_;
    std::optional<Executor> own_;
    std::size_t working_ = 0;
    bool stopping_ = false;
    bool own_turn_ = false;
    BackOff back_off_;
};

}  // namespace meritsweep
