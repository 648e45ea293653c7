#pragma once

#include <memory>
#include <optional>
#include <string>

#include "plan/bound_job.hpp"
#include "sweep/executor.hpp"

namespace meritsweep {

struct Estimate {
    double seconds = 0;       ///< On one core, storing and writing included.
    double bytes = 0;         ///< Of the store and the tables.
    double memory_bytes = 0;  ///< The most that one rank needs.
    bool timed_out = false;   ///< If so, `seconds` is only a lower bound and `bytes` is unknown.
    std::optional<std::string> failure;
    /// A trial broke off at a long sum. More may follow it, so `seconds` is a lower bound, and `bytes` is
    /// unknown.
    bool in_parts = false;
};

/// What `evaluations` of a projection would cost, from a few real ones. After one that timed out, the
/// executor is still busy with it.
Estimate estimate(Executor& executor, const BoundJob& job, std::size_t projection, std::uint64_t evaluations);

}  // namespace meritsweep
