#include "cli/lead_sweep.hpp"

#include <fmt/core.h>

#include <array>
#include <ctime>
#include <filesystem>

#include "cli/built_in.hpp"
#include "cli/job_arguments.hpp"
#include "cli/outputs.hpp"
#include "cli/progress_display.hpp"
#include "cli/wording.hpp"
#include "core/stop.hpp"
#include "core/text.hpp"
#include "numerics/instruction_set.hpp"
#include "results/folder_lock.hpp"
#include "sweep/master.hpp"

namespace meritsweep {
namespace {

namespace fs = std::filesystem;

constexpr std::uint64_t most_logged_failures = 1000;

std::string now_utc() {
    const std::time_t now = std::time(nullptr);
    std::tm parts{};
    std::array<char, 32> text{};
    std::strftime(text.data(), text.size(), "%FT%TZ", ::gmtime_r(&now, &parts));
    return text.data();
}

/// `sets` without those better than the one called `name`; 0 if that one is not among them.
std::int64_t down_from(std::int64_t sets, const std::string& name) {
    while (sets != 0 && lower_case(best_instruction_set(sets)) != lower_case(name)) sets &= sets - 1;
    return sets;
}

/// A resumed sweep keeps the instruction set that it began with, and so its last digits. If it cannot, the
/// record names both: "AVX2 after AVX3".
std::int64_t choose_instruction_sets(std::int64_t available, Store& store, std::string& record) {
    const auto document = store.document("run");
    const RunRecord earlier = document ? run_from(*document) : RunRecord{};
    const bool resumes = earlier.version == program_version;
    const std::string earlier_set = earlier.instruction_set.substr(0, earlier.instruction_set.find(' '));
    const char* wanted = std::getenv("MERITSWEEP_INSTRUCTION_SET");
    std::int64_t sets = down_from(available, wanted != nullptr ? wanted : resumes ? earlier_set : "");
    if (sets == 0 && wanted != nullptr) {
        complain(fmt::format("warning: the instruction set {} is not available on every rank.", wanted));
    }
    if (sets == 0) sets = available;
    record = best_instruction_set(sets);
    if (resumes && record != earlier_set) {
        complain(fmt::format(
            "warning: the stored results used {}, and new ones will use {}, which can change their "
            "last digits. --fresh computes all with one.",
            earlier_set, record));
        record += " after " + earlier.instruction_set;
    } else if (resumes) {
        record = earlier.instruction_set;
    }
    return sets;
}

void make_folder(const std::string& folder) {
    std::error_code error;
    fs::create_directories(folder, error);
    if (error)
        throw std::runtime_error(fmt::format("cannot make the folder {}: {}.", folder, error.message()));
}

void refuse_foreign_outputs(const std::string& folder) {
    const OutputFolder files(folder);
    if (files.has_list() || fs::exists(files.path(Store::file_name))) return;
    for (const char* file : {"report.html", "run.json", "tables/summary.csv"}) {
        if (!fs::exists(files.path(file))) continue;
        throw std::runtime_error(
            fmt::format("{} is not from a sweep in this folder, and would be overwritten. "
                        "Move it, or choose another folder with --out.",
                        files.path(file)));
    }
}

void remove_store(const std::string& folder) {
    OutputFolder files(folder);
    const std::string path = files.path(Store::file_name);
    if (Store::is_store(path)) fs::remove(path);
    files.remove_unclaimed();
    if (!fs::exists(path)) fs::remove(path + "-journal");
}

/// Tables and figures of an earlier run go first: beside a stopped run they would pass for its results.
void begin_run(const Job& job, const RunRecord& run, Store& store, const std::string& folder) {
    const FolderLock lock(folder, FolderLock::Purpose::write_outputs);
    OutputFolder files(folder);
    files.claim(Store::file_name);
    files.remove_unclaimed();
    files.write("run.json", run_file({job, run}));
    store.begin_run(job, run);
    store.commit(60000);
}

SweepEnd watch_sweep(Crew& crew, const BoundJob& job, Store& store) {
    ProgressDisplay display;
    std::uint64_t failures = 0;
    const Watchers watchers{
        [&](const Progress& progress) { display.show(progress); },
        [&](const Study& study, const Failure& failure) {
            if (++failures <= most_logged_failures) {
                display.log((study.name.empty() ? "" : study.name + ": ") + failure_text(failure));
            } else if (failures == most_logged_failures + 1) {
                display.log("Further failures are stored, but not printed.");
            }
        },
        [&](const std::string& sentence) { display.log(sentence); }};
    return run_master(crew, job, plan_work(job, &store, program_version), store, watchers);
}

ExitCode finish(const Job& job, const RunRecord& run, const SweepEnd& end, Store& store,
                const std::string& folder, const Stopwatch& stopwatch) {
    if (end.stopped) {
        complain(fmt::format("Stopped and saved at {} of {}. The same command goes on from here.",
                             with_commas(end.progress.done), counted(end.progress.total, "evaluation")));
        return ExitCode::stopped;
    }
    const FolderLock lock(folder, FolderLock::Purpose::write_outputs);
    const Outputs outputs = write_outputs(job, run, store, folder);
    throw_if_stop_requested();  // the signal may have ended gnuplot
    store.set_document("ended", "true");
    store.commit(60000);
    say(fmt::format("{} in {} on {}: {}{}.", counted(outputs.total(&StudyOutcome::finished_points), "point"),
                    duration_text(stopwatch.seconds()),
                    counted(static_cast<std::uint64_t>(run.ranks), "rank"),
                    counted(end.progress.done - end.reused, "evaluation"),
                    end.reused > 0 ? fmt::format(" run, {} reused", with_commas(end.reused)) : ""));
    print_outputs(outputs, folder);
    const std::uint64_t failed = outputs.total(&StudyOutcome::failed_points);
    if (failed == 0) return ExitCode::done;
    complain(fmt::format("{} failed; see failures.csv among the tables. The same command tries again.",
                         counted(failed, "point")));
    return ExitCode::failed_points;
}

}  // namespace

ExitCode lead_sweep(const Arguments& arguments, Crew& crew) {
    const Stopwatch stopwatch;
    const std::string folder = output_folder(arguments);
    Briefing briefing{program_version};
    std::shared_ptr<const BoundJob> bound;
    {
        Inputs inputs;
        bound = load_job(job_request(arguments), inputs);
        if (crew.size() > 1) briefing.inputs = pack_job(job_request(arguments), inputs);
    }

    make_folder(folder);
    const FolderLock lock(folder, FolderLock::Purpose::run);
    refuse_foreign_outputs(folder);
    if (arguments.has("--fresh")) remove_store(folder);
    Store store(folder + "/" + Store::file_name, Store::Access::write);

    RunRecord run{.version = program_version,

                  .command = "meritsweep run " + shell_words(resume_words(arguments)),
                  .folder = fs::current_path(),
                  .ranks = static_cast<int>(crew.size()),
                  .started_utc = now_utc()};
    briefing.instruction_sets = choose_instruction_sets(crew.instruction_sets(), store, run.instruction_set);
    begin_run(bound->job, run, store, folder);
    crew.start(bound, briefing);
    briefing = {};

    try {
        const SweepEnd end = watch_sweep(crew, *bound, store);
        run.updated_utc = now_utc();
        run.seconds = stopwatch.seconds();
        store.set_document("run", to_document(run));
        store.set_document("engine", fmt::format(R"({{"batches":{},"master_seconds":{}}})", end.batches,
                                                 end.dispatch_seconds));
        store.commit(60000);
        return finish(bound->job, run, end, store, folder, stopwatch);
    } catch (const Stopped&) {
        complain("Stopped and saved. The same command goes on from here.");
        return ExitCode::stopped;
    }
}

}  // namespace meritsweep
