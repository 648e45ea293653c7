#pragma once

#include <functional>
#include <vector>

#include "results/documents.hpp"
#include "sweep/crew.hpp"
#include "sweep/planner.hpp"

namespace meritsweep {

/// An evaluation that has been under way for a while.
struct LongEvaluation {
    std::string what;  ///< "zonal at co2_price=50, by rank 3 on node17".
    double seconds = 0;
};

struct Watchers {
    std::function<void(const RunRecord&)> begun;  ///< Before the first progress.
    /// Several times a second, with the few evaluations that have run longest.
    std::function<void(const Progress&, const std::vector<LongEvaluation>&)> progress;
    std::function<void(const Study&, const Failure&)> failure;  ///< As soon as the master hears of it.
    std::function<void(const std::string&)> trouble;            ///< A sentence that should not wait.
    std::function<void(const Job&)> loaded;                     ///< Once it is read and checked.
    std::function<void()> computed;                             ///< Before the outputs are written.
};

struct SweepEnd {
    bool stopped = false;  ///< By a signal, with work left.
    Progress progress;
    std::uint64_t reused = 0;       ///< Evaluations that were stored already.
    std::vector<std::string> lost;  ///< The ranks that were given up: "rank 3 on node17".
    std::uint64_t batches = 0;
    double dispatch_seconds = 0;  ///< Processor time that the master spent receiving, storing and dealing.
};

/// Has the started crew do the work that the store lacks, and puts all that it delivers there, or among the
/// parts in the sweep's `folder`. While a query holds the store, the last of it may be left uncommitted.
SweepEnd run_master(Crew& crew, const BoundJob& job, const std::string& version, Store& store,
                    const std::string& folder, const Watchers& watchers);

}  // namespace meritsweep
