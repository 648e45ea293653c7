#include <fmt/format.h>

#include "cli/command.hpp"
#include "cli/findings.hpp"
#include "cli/wording.hpp"
#include "core/text.hpp"
#include "plan/read_job.hpp"
#include "results/folder_lock.hpp"
#include "run/outputs.hpp"

namespace meritsweep {
namespace {

ExitCode report(const Arguments& arguments) {
    const std::string& folder = arguments.text("DIR");
    Store store = Store::of_sweep(folder);
    const FolderLock lock(folder, FolderLock::Purpose::write_outputs);
    Job job = store.job();
    if (arguments.has("--format"))
        job.figure_formats = further_formats(list_node("--format", arguments.all("--format")));
    const Outputs outputs = write_outputs(job, run_from(store.document("run").value()), store, folder);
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
