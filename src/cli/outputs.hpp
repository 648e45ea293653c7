#pragma once

#include <string>
#include <vector>

#include "report/report.hpp"
#include "results/export.hpp"
#include "results/outcome.hpp"

namespace meritsweep {

struct Outputs {
    Outcome outcome;
    std::vector<std::vector<HeadlineRange>> ranges;  ///< For each study.
    ReportSummary report;

    std::uint64_t total(std::uint64_t StudyOutcome::*count) const;
};

/// Writes the tables, figures, report.html and run.json from the store, and removes what earlier runs
/// wrote and this one did not. The caller holds the folder's lock for writing outputs.
Outputs write_outputs(const Job& job, const RunRecord& run, Store& store, const std::string& folder);

/// The few lines that end a run: the headline results, notes, and where the files are.
void print_outputs(const Outputs& outputs, const std::string& folder);

/// The store of a sweep's folder, for reading. Throws InputError if there is none.
Store open_sweep(const std::string& folder);

}  // namespace meritsweep
