#pragma once

#include <cstdint>
#include <string>

#include "report/report.hpp"
#include "results/store.hpp"

namespace meritsweep {

struct Outputs {
    Outcome outcome;
    ReportSummary report;

    std::uint64_t total(std::uint64_t StudyOutcome::*count) const;
};

/// The output folder, in which the job's inputs are safe.
OutputFolder output_files(const Job& job, const RunRecord& run, const std::string& folder);

/// Throws std::runtime_error if a file of the user's stands where one of the job's outputs may go.
void require_room_for_outputs(const Job& job, OutputFolder& files);

/// Writes the tables, figures, report.html and run.json from the store, and removes what earlier runs
/// wrote and this one did not. The previous run's outputs stay while points are missing. The caller holds
/// the folder's lock for writing outputs.
Outputs write_outputs(const Job& job, const RunRecord& run, Store& store, const std::string& folder);

}  // namespace meritsweep
