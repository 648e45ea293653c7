#include <fmt/format.h>

#include <algorithm>

#include "cli/job_arguments.hpp"
#include "cli/wording.hpp"
#include "core/text.hpp"
#include "run/built_in.hpp"
#include "sweep/estimate.hpp"
#include "sweep/planner.hpp"

namespace meritsweep {
namespace {

void print_systems(const Job& job) {
    std::vector<std::string> shown;
    for (const auto& study : job.studies) {
        for (const auto& system : study.systems) {
            if (std::ranges::count(shown, system.file) > 0) continue;
            shown.push_back(system.file);
            say(fmt::format("{} ({})", system.name, system.file));
            for (const auto& [label, text] : system.facts) say(fmt::format("  {:<12} {}", label, text));
        }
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
    for (const auto& line : grid.study().left_out) say("  " + line);
}

ExitCode check(const Arguments& arguments) {
    std::vector<std::string> notes;
    const auto bound = checked_job(arguments, &notes);
    print_systems(bound->job);
    for (const auto& note : notes) say(note);
    std::optional<Executor> executor;
    if (!arguments.has("--no-estimate")) executor.emplace(children_sharing(bound), bound->job.patience);
    Estimate total;
    std::uint64_t points = 0;
    std::uint64_t evaluations = 0;
    for (const auto& work : plan_work(*bound, nullptr, program_version)) {
        const Projection& projection = bound->projections[work.missing.projection];
        const Study& study = projection.study();
        if (&projection.model() == study.models.data() && &projection.system() == study.systems.data()) {
            print_grid(projection.grid());
            points += projection.grid().size();
        }
        evaluations += work.missing.size;
        std::string line =
            fmt::format("  {:<16} {}", projection.model().name, counted(work.missing.size, "evaluation"));
        if (study.systems.size() > 1) line += " on " + projection.system().file;
        if (executor && !total.timed_out) {
            const Estimate part = estimate(*executor, *bound, work.missing.projection, work.missing.size);
            line += fmt::format(", {} {}",
                                part.timed_out  ? "over"
                                : part.in_parts ? "at least"
                                                : "about",
                                duration_text(part.seconds));
            if (part.failure)
                complain(
                    fmt::format("warning: a trial of {} failed: {}", projection.model().name, *part.failure));
            total = {total.seconds + part.seconds,
                     total.bytes + part.bytes,
                     std::max(total.memory_bytes, part.memory_bytes),
                     part.timed_out,
                     {},
                     total.in_parts || part.in_parts};
        }
        say(line);
    }
    say(fmt::format("The job is valid: {}, {}.", counted(points, "point"),
                    counted(evaluations, "distinct evaluation")));
    if (total.timed_out) {
        say(fmt::format("Estimated time: over {}; a trial evaluation was too slow to wait for.",
                        duration_text(total.seconds)));
    } else if (total.in_parts) {
        say(
            fmt::format("Estimated time: at least {} on one core, from the first parts of a long simulation. "
                        "All ranks can share one such point.",
                        duration_text(total.seconds)));
    } else if (executor) {
        say(fmt::format("Estimated time: {} on one core, without figures. Estimated output size: {}.",
                        duration_text(total.seconds), size_text(total.bytes)));
    }
    if (executor) {
        say(fmt::format("Estimated memory: {}{} for each rank.",
                        total.timed_out || total.in_parts ? "at least " : "", size_text(total.memory_bytes)));
    }
    return ExitCode::done;
}

}  // namespace

Command check_command() {
    return {"check", "Check a job and its files, and estimate its time, memory and disk space.",
            job_options(false, {{"--no-estimate", "", "Only checks; runs no trial evaluations."}}), check};
}

}  // namespace meritsweep
