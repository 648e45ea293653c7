#include "run/outputs.hpp"

#include "analysis/analysis.hpp"
#include "results/documents.hpp"
#include "results/export.hpp"

namespace meritsweep {

std::uint64_t Outputs::total(std::uint64_t StudyOutcome::*count) const {
    std::uint64_t sum = 0;
    for (const auto& study : outcome.studies) sum += study.*count;
    return sum;
}

Outputs write_outputs(const Job& job, const RunRecord& run, Store& store, const std::string& folder) {
    OutputFolder files(folder);
    files.claim(Store::file_name);
    Outputs outputs{{job, run}};
    for (const auto& study : job.studies)
        analyse(study, outputs.outcome.studies.emplace_back(export_study(study, run.version, store, files)),
                files);
    outputs.report = write_report(outputs.outcome, files);
    outputs.outcome.job.warnings = joined({job.warnings, outputs.report.warnings});
    files.write("run.json", run_file(outputs.outcome));
    files.remove_unclaimed();
    store.commit(0);
    for (auto& study : outputs.outcome.studies) {
        for (auto& table : study.tables) table.source = nullptr;  // The outputs outlive the store.
    }
    return outputs;
}

}  // namespace meritsweep
