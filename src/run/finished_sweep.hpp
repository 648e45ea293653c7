#pragma once

#include <optional>
#include <string>

#include "run/outputs.hpp"

// Running a finished sweep again should cost nothing. So its folder keeps the little that a run prints at
// its end, with a hash of all that this depends on: the job, the program, the store and the outputs.

namespace meritsweep {

struct FinishedSweep {
    Outputs outputs;  ///< With the counts, the notes and the headlines' ranges, but no tables to read.
    std::uint64_t evaluations = 0;
};

/// Whether two jobs ask for the same outputs. The paths by which their files were reached do not count.
bool is_same_job(const Job& one, const Job& other);

/// Does nothing unless the run has ended, no point failed, and `outputs` has all that `job` asks for. The
/// store must have nothing left to commit.
void remember_if_finished(const Job& job, const Outputs& outputs, Store& store, const std::string& folder);

/// None if anything has changed since.
std::optional<FinishedSweep> recall_finished(const Job& job, const RunRecord& run, const std::string& folder);

}  // namespace meritsweep
