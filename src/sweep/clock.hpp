#pragma once

#include <algorithm>
#include <chrono>

#include "core/stopwatch.hpp"

namespace meritsweep {

/// The time that a loop has spent watching something. A gap between two turns counts for little, so that a
/// process which was busy, or suspended with all the others, does not blame them for the wait.
class WakingTime {
public:
    double tick() {
        seconds_ += std::min(since_tick_.seconds(), longest_gap_s);
        since_tick_.restart();
        return seconds_;
    }
    double seconds() const { return seconds_; }

private:
    static constexpr double longest_gap_s = 0.25;
    Stopwatch since_tick_;
    double seconds_ = 0;
};

/// Pauses that grow while nothing happens. MPI's own waits would each keep a core busy.
class BackOff {
public:
    std::chrono::microseconds next() { return pause_ = std::min(pause_ * 2, longest); }
    void reset() { pause_ = shortest; }

private:
    static constexpr std::chrono::microseconds shortest{25};
    static constexpr std::chrono::microseconds longest{4000};
    std::chrono::microseconds pause_ = shortest;
};

}  // namespace meritsweep
