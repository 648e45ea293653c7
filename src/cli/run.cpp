#include <fmt/format.h>

#include <csignal>

#include "cli/findings.hpp"
#include "cli/job_arguments.hpp"
#include "cli/launch.hpp"
#include "cli/mpirun_output.hpp"
#include "cli/parser.hpp"
#include "cli/progress_display.hpp"
#include "cli/sweep_status.hpp"
#include "cli/wording.hpp"
#include "core/process.hpp"
#include "core/stop.hpp"
#include "core/text.hpp"
#include "run/built_in.hpp"
#include "run/load_job.hpp"
#include "run/run_sweep.hpp"
#include "sweep/worker.hpp"

namespace meritsweep {
namespace {

constexpr std::uint64_t most_logged_failures = 1000;

RunResult watched_run(const Arguments& arguments, Crew& crew) {
    const RunRequest request{job_request(arguments), output_folder(arguments), arguments.has("--fresh"),
                             "meritsweep run " + shell_words(resume_words(arguments))};
    ProgressDisplay display;
    const SweepStatus killed = StatusFile::read(request.folder).value_or(SweepStatus{});
    StatusFile file(request.folder);
    SweepStatus status;
    std::uint64_t failures = 0;
    const Watchers watchers{.begun =
                                [&](const RunRecord& run) {
                                    status.run = run;
                                    for (const auto& [what, seconds] : killed.longest)
                                        display.log(fmt::format("note: the last run was killed {} into {}.",
                                                                duration_text(seconds), what));
                                },
                            .progress =
                                [&](const Progress& progress, const std::vector<LongEvaluation>& longest) {
                                    display.show(progress);
                                    status.progress = progress;
                                    status.longest = longest;
                                    // A run with nothing to compute touches no file.
                                    if (progress.done < progress.total || progress.per_second > 0)
                                        file.update(status, progress.done == progress.total);
                                },
                            .failure =
                                [&](const Study& study, const Failure& failure) {
                                    const std::string line =
                                        (study.name.empty() ? "" : study.name + ": ") + failure_text(failure);
                                    if (++failures <= most_logged_failures) display.log(line);
                                    if (failures <= SweepStatus::most_failures)
                                        status.failures.push_back(line);
                                    if (failures == most_logged_failures + 1)
                                        display.log("Further failures are stored, but not printed.");
                                },
                            .trouble =
                                [&](const std::string& sentence) {
                                    display.log(sentence);
                                    status.troubles.push_back(sentence);
                                    if (status.troubles.size() > SweepStatus::most_troubles)
                                        status.troubles.erase(status.troubles.begin());
                                },
                            .loaded = [](const Job& job) { print_warnings(job.warnings); },
                            .computed = [&] { display.clear(); }};
    return run_sweep(request, crew, watchers);
}

/// The master's share of `run`.
ExitCode lead(const Arguments& arguments, Crew& crew) try {
    const auto [end, outputs, seconds] = watched_run(arguments, crew);
    if (!outputs) {
        complain(fmt::format(
            "Stopped and saved at {} of {}{}. The same command goes on from here.",
            with_commas(end.progress.done), counted(end.progress.total, "evaluation"),
            end.progress.parts_done > 0 ? " and " + counted(end.progress.parts_done, "part") : ""));
        return ExitCode::stopped;
    }
    say(fmt::format("{} in {} on {}: {}{}.", counted(outputs->total(&StudyOutcome::finished_points), "point"),
                    duration_text(seconds), counted(crew.size(), "rank"),
                    counted(end.progress.done - end.reused, "evaluation"),
                    end.reused > 0 ? fmt::format(" run, {} reused", with_commas(end.reused)) : ""));
    print_outputs(*outputs, output_folder(arguments));
    if (!end.lost.empty())
        complain(fmt::format("warning: the run went on without {}.", join(end.lost, ", ")));
    const std::uint64_t failed = outputs->total(&StudyOutcome::failed_points);
    if (failed == 0 && end.progress.failed == 0) return ExitCode::done;
    complain(fmt::format("{} failed; see failures.csv among the tables. The same command tries again.",
                         failed > 0 ? counted(failed, "point") : counted(end.progress.failed, "evaluation")));
    return ExitCode::failed_points;
} catch (const Stopped&) {
    complain("Stopped and saved. The same command goes on from here.");
    return ExitCode::stopped;
}

ExitCode launch(const Arguments& arguments, int ranks) {
    auto words = resume_words(arguments);
    words.insert(words.begin(), "run");
    if (arguments.has("--fresh")) words.emplace_back("--fresh");
    return launch_ranks(ranks, words, [&] {
        Inputs inputs;
        return read_job(job_request(arguments), catalogue(), inputs).job.patience.worker_timeout_s;
    });
}

ExitCode run(const Arguments& arguments) {
    catch_stop_signals(static_cast<int>(ExitCode::stopped));
    // A file-size limit or a closed log must show as an error, not end the process.
    std::signal(SIGXFSZ, SIG_IGN);
    std::signal(SIGPIPE, SIG_IGN);
    if (!launched_rank() && arguments.has("--ranks") && whole_option(arguments, "--ranks", 1) > 1)
        return launch(arguments, whole_option(arguments, "--ranks", 1));
    Ranks ranks;
    if (ranks.own() == 0) {
        if (tell_launcher("started")) say_through_errors(std::string(launcher_mark) + "say ");
        Crew crew(ranks, program_version);
        // The master speaks before the workers leave: the first rank to exit may end the others.
        ExitCode code = with_errors_reported([&] { return lead(arguments, crew); });
        if (tell_launcher(fmt::format("exit {}", static_cast<int>(code)))) code = ExitCode::done;
        if (!crew.dismiss()) ranks.abort(static_cast<int>(code));
        return code;
    }
    try {
        work_for_master(ranks, program_version);
    } catch (const std::exception& error) {
        complain(fmt::format("meritsweep: rank {} on {} cannot go on: {}", ranks.own(), host_name(),
                             error.what()));
        if (dynamic_cast<const MasterLost*>(&error) != nullptr) tell_launcher("deserted " + host_name());
        // MPI_Abort would wait for a launcher that may be out of reach.
        std::_Exit(static_cast<int>(ExitCode::error));
    }
    return ExitCode::done;
}

}  // namespace

Command run_command() {
    return {
        "run", "Run a sweep, or go on with one.",
        job_options(true, {{"-n,--ranks", "RANKS",
                            "Starts mpirun with this many ranks. Under mpirun or srun it is not needed."}}),
        run};
}

}  // namespace meritsweep
