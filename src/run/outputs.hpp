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

/// Writes the tables, figures, report.html and run.json from the store, and removes what earlier runs
/// wrote and this one did not. The caller holds the folder's lock for writing outputs.
Outputs write_outputs(const Job& job, const RunRecord& run, Store& store, const std::string& folder);

}  // namespace meritsweep
