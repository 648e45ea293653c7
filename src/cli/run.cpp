#include <fmt/core.h>

#include <csignal>

#include "cli/built_in.hpp"
#include "cli/job_arguments.hpp"
#include "cli/launch.hpp"
#include "cli/lead_sweep.hpp"
#include "cli/parser.hpp"
#include "cli/wording.hpp"
#include "core/stop.hpp"
#include "sweep/worker.hpp"

namespace meritsweep {
namespace {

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
        return as_launcher_expects(with_errors_reported([&] { return lead_sweep(arguments, crew); }));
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
