#include <fmt/format.h>

#include <csignal>

#include "cli/findings.hpp"
#include "cli/job_arguments.hpp"
#include "cli/launch.hpp"
#include "cli/parser.hpp"
#include "cli/progress_display.hpp"
#include "cli/wording.hpp"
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
    ProgressDisplay display;
    std::uint64_t failures = 0;
    const Watchers watchers{
        .progress = [&](const Progress& progress) { display.show(progress); },
        .failure =
            [&](const Study& study, const Failure& failure) {
                if (++failures <= most_logged_failures)
                    display.log((study.name.empty() ? "" : study.name + ": ") + failure_text(failure));
                if (failures == most_logged_failures + 1)
                    display.log("Further failures are stored, but not printed.");
            },
        .trouble = [&](const std::string& sentence) { display.log(sentence); },
        .loaded = [](const Job& job) { print_warnings(job.warnings); },
        .computed = [&] { display.clear(); }};
    return run_sweep({job_request(arguments), output_folder(arguments), arguments.has("--fresh"),
                      "meritsweep run " + shell_words(resume_words(arguments))},
                     crew, watchers);
}

/// The master's share of `run`.
ExitCode lead(const Arguments& arguments, Crew& crew) try {
    const auto [end, outputs, seconds] = watched_run(arguments, crew);
    if (!outputs) {
        complain(fmt::format("Stopped and saved at {} of {}. The same command goes on from here.",
                             with_commas(end.progress.done), counted(end.progress.total, "evaluation")));
        return ExitCode::stopped;
    }
    say(fmt::format("{} in {} on {}: {}{}.", counted(outputs->total(&StudyOutcome::finished_points), "point"),
                    duration_text(seconds), counted(crew.size(), "rank"),
                    counted(end.progress.done - end.reused, "evaluation"),
                    end.reused > 0 ? fmt::format(" run, {} reused", with_commas(end.reused)) : ""));
    print_outputs(*outputs, output_folder(arguments));
    const std::uint64_t failed = outputs->total(&StudyOutcome::failed_points);
    if (failed == 0) return ExitCode::done;
    complain(fmt::format("{} failed; see failures.csv among the tables. The same command tries again.",
                         counted(failed, "point")));
    return ExitCode::failed_points;
} catch (const Stopped&) {
    complain("Stopped and saved. The same command goes on from here.");
    return ExitCode::stopped;
}

ExitCode run(const Arguments& arguments) {
    catch_stop_signals();
    // A file-size limit or a closed log must show as an error, not end the process.
    std::signal(SIGXFSZ, SIG_IGN);
    std::signal(SIGPIPE, SIG_IGN);
    if (!launched_rank() && arguments.has("--ranks") && whole_option(arguments, "--ranks", 1) > 1) {
        auto words = resume_words(arguments);
        words.insert(words.begin(), "run");
        if (arguments.has("--fresh")) words.emplace_back("--fresh");
        return launch_ranks(whole_option(arguments, "--ranks", 1), words);
    }
    Ranks ranks;
    if (ranks.own() == 0) {
        // The master speaks before the workers leave: the first rank to exit may end the others.
        Crew crew(ranks);
        return as_launcher_expects(with_errors_reported([&] { return lead(arguments, crew); }));
    }
    try {
        work_for_master(ranks, program_version, unpack_job);
    } catch (const std::exception& error) {
        complain(fmt::format("meritsweep: rank {} cannot go on: {}", ranks.own(), error.what()));
        ranks.abort(static_cast<int>(as_launcher_expects(ExitCode::error)));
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
