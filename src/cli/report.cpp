#include <fmt/format.h>

#include "cli/command.hpp"
#include "cli/findings.hpp"
#include "cli/wording.hpp"
#include "core/text.hpp"
#include "plan/read_job.hpp"
#include "results/csv.hpp"
#include "results/folder_lock.hpp"
#include "results/last_run.hpp"
#include "results/salvage.hpp"
#include "run/finished_sweep.hpp"
#include "run/outputs.hpp"

namespace meritsweep {
namespace {

/// The tables of a finished sweep know more than a store that has lost some of it.
void keep_better_tables(const Job& job, const RunRecord& run, Store& store, const std::string& folder) {
    const auto last = read_last_run(folder);
    if (!store.document("salvaged") || !last || last->partial ||
        !is_taken(folder + "/" + table_file(job.studies.front(), "summary")))
        return;
    throw std::runtime_error(
        fmt::format("the store may lack results since it was damaged, so the tables stay as they are. To "
                    "compute what was lost, run this from {}: {}",
                    run.folder, run.command));
}

ExitCode report(const Arguments& arguments) {
    const std::string& folder = arguments.text("DIR");
    const std::string path = Store::path_in(folder);
    // While this is held, no run opens the store.
    const FolderLock lock(folder, FolderLock::Purpose::write_outputs);
    const bool is_alone = !FolderLock::has_run(folder);
    if (const auto saved = is_alone ? salvage_if_damaged(folder) : std::nullopt) print_warnings({*saved});
    Store store(path, Store::Access::read);
    if (is_alone) store.take_in_pending(200);
    const Job stored = store.job();
    const auto run_document = store.document("run");
    if (!run_document) throw InputError({path, 0}, "the record of the run is lost. Run the job again.");
    const RunRecord run = run_from(*run_document);
    keep_better_tables(stored, run, store, folder);
    Job job = stored;
    if (arguments.has("--format"))
        job.figure_formats = further_formats(list_node("--format", arguments.all("--format")));
    OutputFolder files = output_files(job, run, folder);
    require_room_for_outputs(job, files);
    const Outputs outputs = write_outputs(job, run, store, folder);
    if (is_alone) remember_if_finished(stored, outputs, store, folder);
    const std::uint64_t points = outputs.total(&StudyOutcome::points);
    const std::uint64_t finished = outputs.total(&StudyOutcome::finished_points);
    const std::uint64_t failed = outputs.total(&StudyOutcome::failed_points);
    say(fmt::format(
        "{}{}{}.",
        finished < points ? fmt::format("This sweep is partial: {} of ", with_commas(finished)) : "",
        counted(points, "point"), failed > 0 ? fmt::format(", {} failed", with_commas(failed)) : ""));
    print_outputs(outputs, folder);
    return ExitCode::done;
}

}  // namespace

Command report_command() {
    return {"report",
            "Write a sweep's tables, figures and report again from its store, also for a partial sweep.",
            {{"DIR", "", "The sweep's output folder."},
             {.names = "--format",
              .value = "FORMAT",
              .help = "Also writes the figures as pdf or png.",
              .repeatable = true}},
            report};
}

}  // namespace meritsweep
