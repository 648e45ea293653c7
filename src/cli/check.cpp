#include <fmt/core.h>

#include <algorithm>

#include "cli/built_in.hpp"
#include "cli/job_arguments.hpp"
#include "cli/wording.hpp"
#include "core/text.hpp"
#include "sweep/estimate.hpp"
#include "sweep/planner.hpp"

namespace meritsweep {
namespace {

void print_systems(const Job& job) {
    std::vector<std::string> shown;
    for (const auto& study : job.studies) {
        if (std::ranges::count(shown, study.system.file) > 0) continue;
        shown.push_back(study.system.file);
        say(fmt::format("{} ({})", study.system.name, study.system.file));
        for (const auto& [label, text] : study.system.facts) say(fmt::format("  {:<10} {}", label, text));
    }
}

void print_grid(const Grid& grid) {
    std::vector<std::string> factors;
    for (const auto& dimension : grid.dimensions()) {
        factors.push_back(fmt::format("{} {}", with_commas(dimension.size), join(dimension.parameters, "/")));
    }
    const std::string& name = grid.study().name;
    say(fmt::format("{}{}{}", name.empty() ? "" : name + ": ", counted(grid.size(), "point"),
                    factors.empty() ? "" : " = " + join(factors, " × ")));
}

ExitCode check(const Arguments& arguments) {
    Inputs inputs;
    const auto bound = load_job(job_request(arguments), inputs);
    print_systems(bound->job);
    Estimate total;
    std::uint64_t points = 0;
    std::uint64_t evaluations = 0;
    for (const auto& work : plan_work(*bound, nullptr, program_version)) {
        const Projection& projection = bound->projections[work.missing.projection];
        if (&projection.model() == projection.study().models.data()) {
            print_grid(projection.grid());
            points += projection.grid().size();
        }
        evaluations += work.missing.size;
        std::string line =
            fmt::format("  {:<16} {}", projection.model().name, counted(work.missing.size, "evaluation"));
        if (!arguments.has("--no-estimate") && !total.timed_out) {
            const Estimate part = estimate(bound, work.missing.projection, work.missing.size);
            line += fmt::format(", {} {}", part.timed_out ? "over" : "about", duration_text(part.seconds));
            if (part.failure)
                complain(
                    fmt::format("warning: a trial of {} failed: {}", projection.model().name, *part.failure));
            total = {total.seconds + part.seconds, total.bytes + part.bytes, part.timed_out};
        }
        say(line);
    }
    say(fmt::format("The job is valid: {}, {}.", counted(points, "point"),
                    counted(evaluations, "distinct evaluation")));
    if (total.timed_out) {
        say(fmt::format("Estimated time: over {}; a trial evaluation was too slow to wait for.",
                        duration_text(total.seconds)));
    } else if (!arguments.has("--no-estimate")) {
        say(fmt::format("Estimated time: {} on one core, without figures. Estimated output size: {}.",
                        duration_text(total.seconds), size_text(total.bytes)));
    }
    return ExitCode::done;
}

}  // namespace

Command check_command() {
    return {"check", "Check a job and its files, and estimate its time and disk space.",
            job_options(false, {{"--no-estimate", "", "Only checks; runs no trial evaluations."}}), check};
}

}  // namespace meritsweep
