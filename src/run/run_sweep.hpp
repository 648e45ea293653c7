#pragma once

#include <optional>
#include <string>

#include "plan/read_job.hpp"
#include "run/outputs.hpp"
#include "sweep/master.hpp"

namespace meritsweep {

struct RunRequest {
    JobRequest job;
    std::string folder;
    bool fresh = false;   ///< First removes what meritsweep wrote in the folder.
    std::string command;  ///< That runs it again, for the record.
};

struct RunResult {
    SweepEnd end;
    std::optional<Outputs> outputs;  ///< None if a signal stopped it.
    double seconds = 0;
};

/// A whole run, from a job file to its report: reads the job, has the crew do what the store lacks, and
/// writes the outputs. It prints nothing. Throws InputError before anything is written, and Stopped for a
/// signal.
RunResult run_sweep(const RunRequest& request, Crew& crew, const Watchers& watchers);

}  // namespace meritsweep
