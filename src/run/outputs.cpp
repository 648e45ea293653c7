#include "run/outputs.hpp"

#include <filesystem>

#include "analysis/analysis.hpp"
#include "results/csv.hpp"
#include "results/documents.hpp"
#include "results/export.hpp"

namespace meritsweep {

std::uint64_t Outputs::total(std::uint64_t StudyOutcome::*count) const {
    std::uint64_t sum = 0;
    for (const auto& study : outcome.studies) sum += study.*count;
    return sum;
}

OutputFolder output_files(const Job& job, const RunRecord& run, const std::string& folder) {
    std::vector<std::string> inputs;
    inputs.reserve(job.inputs.size());
    for (const auto& input : job.inputs) inputs.push_back(std::filesystem::path(run.folder) / input.path);
    return OutputFolder(folder, inputs);
}

void require_room_for_outputs(const Job& job, OutputFolder& files) {
    std::vector<std::string> names =
        is_taken(files.path("figures")) ? figure_files(job) : std::vector<std::string>();
    names.insert(names.end(), {"report.html", "run.json"});
    for (const auto& study : job.studies) {
        for (const auto& table : joined<std::string>({{"summary", "failures"}, study.tables}))
            names.push_back(table_file(study, table));
        for (const auto& layout : analysis_layouts(study)) names.push_back(table_file(study, layout.name));
    }
    files.adopt_if_unlisted(names);
    files.require_free(names);
}

Outputs write_outputs(const Job& job, const RunRecord& run, Store& store, const std::string& folder) {
    OutputFolder files = output_files(job, run, folder);
    files.claim(Store::file_name);
    Outputs outputs{{job, run}};
    for (const auto& study : job.studies)
        analyse(study, outputs.outcome.studies.emplace_back(export_study(study, run.version, store, files)),
                files);
    outputs.report = write_report(outputs.outcome, files);
    outputs.outcome.job.warnings = joined({job.warnings, outputs.report.warnings});
    files.write("run.json", run_file(outputs.outcome));
    files.remove_unclaimed(outputs.total(&StudyOutcome::finished_points) <
                           outputs.total(&StudyOutcome::points));
    outputs.report.warnings = joined({outputs.report.warnings, files.warnings()});
    store.commit(0);
    for (auto& study : outputs.outcome.studies) {
        for (auto& table : study.tables) table.source = nullptr;  // The outputs outlive the store.
    }
    return outputs;
}

}  // namespace meritsweep
