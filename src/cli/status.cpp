#include <fmt/format.h>

#include "cli/command.hpp"
#include "cli/wording.hpp"
#include "core/text.hpp"
#include "results/folder_lock.hpp"
#include "results/store.hpp"

namespace meritsweep {
namespace {

constexpr std::int64_t most_shown_failures = 10;

ExitCode status(const Arguments& arguments) {
    const std::string& folder = arguments.text("DIR");
    const bool running = FolderLock::has_run(folder);
    Store store = Store::of_sweep(folder);
    const auto run_document = store.document("run");
    const auto progress_document = store.document("progress");
    if (!run_document || !progress_document) {
        say(running ? "Starting." : "Stopped while it was starting.");
        return ExitCode::done;
    }
    const RunRecord run = run_from(*run_document);
    Progress progress = progress_from(*progress_document);
    const bool ended = store.document("ended").has_value();
    const bool computed = progress.done == progress.total;
    const char* state = running ? (computed ? "Writing the tables" : "Running") : "Stopped";
    if (ended) state = computed ? "Finished" : "Given up";
    if (ended) progress.seconds_left.reset();
    say(fmt::format("{}: {}", state, progress_text(progress)));
    say(fmt::format("Started {} on {}: {}", run.started_utc,
                    counted(static_cast<std::uint64_t>(run.ranks), "rank"), run.command));
    if (!running && !ended) say(fmt::format("To go on, run that command again from {}.", run.folder));
    if (progress.failed == 0) say("No failures.");
    for (const auto& failure : store.failures(most_shown_failures)) say(failure_text(failure));
    if (progress.failed > most_shown_failures) {
        say(fmt::format("`meritsweep report` lists the other {} in failures.csv.",
                        with_commas(progress.failed - most_shown_failures)));
    }
    return ExitCode::done;
}

}  // namespace

Command status_command() {
    return {"status",
            "Show a sweep's progress, failures and time left, also while it runs.",
            {{"DIR", "", "The sweep's output folder."}},
            status};
}

}  // namespace meritsweep
