#include <fmt/format.h>

#include "cli/command.hpp"
#include "cli/sweep_status.hpp"
#include "cli/wording.hpp"
#include "core/text.hpp"
#include "results/folder_lock.hpp"
#include "results/store.hpp"

namespace meritsweep {
namespace {

/// A master writes its status every second. The rest allows for clocks and file systems that lag.
constexpr double stale_status_s = 90;

void print_status(const std::string& state, const SweepStatus& status) {
    const Progress& progress = status.progress;
    say(fmt::format("{}: {}", state, progress_text(progress, state == "Running")));
    say(fmt::format("Started {} on {}: {}", status.run.started_utc,
                    counted(static_cast<std::uint64_t>(status.run.ranks), "rank"), status.run.command));
    if (state == "Stopped") say(fmt::format("To go on, run that command again from {}.", status.run.folder));
    if (!status.longest.empty()) say("Running longest:");
    for (const auto& [what, seconds] : status.longest)
        say(fmt::format("  {:>8}  {}", duration_text(seconds), what));
    for (const auto& trouble : status.troubles) say(trouble);
    if (progress.failed == 0) say("No failures.");
    for (const auto& failure : status.failures) say(failure);
    if (progress.failed > SweepStatus::most_failures) {
        say(fmt::format("`meritsweep report` lists the other {} in failures.csv.",
                        with_commas(progress.failed - SweepStatus::most_failures)));
    }
}

void print_live_status(const std::string& folder) {
    auto status = StatusFile::read(folder);
    if (!status) return say("Starting.");
    const bool computed = status->progress.done == status->progress.total;
    if (!computed && status->age_s > stale_status_s) {
        status->progress.seconds_left.reset();
        status->troubles.push_back(fmt::format("warning: the master has said nothing for {}, so this is old.",
                                               duration_text(status->age_s)));
    }
    print_status(computed ? "Writing the tables" : "Running", *status);
}

void print_stored_status(const std::string& folder) {
    Store store = Store::of_sweep(folder);
    const auto run = store.document("run");
    const auto progress = store.document("progress");
    if (!run || !progress) return say("Stopped while it was starting.");
    SweepStatus status{run_from(*run), progress_from(*progress)};
    for (const auto& failure : store.failures(SweepStatus::most_failures))
        status.failures.push_back(failure_text(failure));
    if (!store.document("ended")) return print_status("Stopped", status);
    status.progress.seconds_left.reset();
    print_status(status.progress.done == status.progress.total ? "Finished" : "Given up", status);
}

ExitCode status(const Arguments& arguments) {
    const std::string& folder = arguments.text("DIR");
    if (FolderLock::has_run(folder)) {
        print_live_status(folder);
    } else {
        print_stored_status(folder);
    }
    return ExitCode::done;
}

}  // namespace

Command status_command() {
    return {"status",
            "Show a sweep's progress, time left, failures and longest evaluations, also while it runs.",
            {{"DIR", "", "The sweep's output folder."}},
            status};
}

}  // namespace meritsweep
