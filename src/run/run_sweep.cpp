#include "run/run_sweep.hpp"

#include <fmt/format.h>

#include <array>
#include <ctime>
#include <filesystem>

#include "core/names.hpp"
#include "core/stop.hpp"
#include "core/text.hpp"
#include "numerics/instruction_set.hpp"
#include "results/folder_lock.hpp"
#include "run/built_in.hpp"
#include "run/load_job.hpp"

namespace meritsweep {
namespace {

namespace fs = std::filesystem;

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
/// record names both.
std::int64_t choose_instruction_sets(std::int64_t available, Store& store, RunRecord& run,
                                     const Watchers& watchers) {
    const auto document = store.document("run");
    const RunRecord earlier = document ? run_from(*document) : RunRecord{};
    const bool resumes = earlier.version == program_version;
    const std::string& earlier_set = earlier.instruction_set;
    const char* wanted = std::getenv("MERITSWEEP_INSTRUCTION_SET");
    std::int64_t sets = down_from(available, wanted != nullptr ? wanted : resumes ? earlier_set : "");
    if (sets == 0 && wanted != nullptr) {
        watchers.trouble(
            fmt::format("warning: the instruction set {} is not available on every rank.", wanted));
    }
    if (sets == 0) sets = available;
    run.instruction_set = best_instruction_set(sets);
    if (resumes) run.earlier_instruction_sets = earlier.earlier_instruction_sets;
    if (resumes && run.instruction_set != earlier_set) {
        watchers.trouble(fmt::format(
            "warning: the stored results used {}, and new ones will use {}, which can change their "
            "last digits. --fresh computes all with one.",
            earlier_set, run.instruction_set));
        add_name(run.earlier_instruction_sets, earlier_set);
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

}  // namespace

RunResult run_sweep(const RunRequest& request, Crew& crew, const Watchers& watchers) {
    const Stopwatch stopwatch;
    const std::string& folder = request.folder;
    Briefing briefing{program_version};
    std::shared_ptr<const BoundJob> bound;
    {
        Inputs inputs;
        bound = load_job(request.job, inputs);
        if (crew.size() > 1) briefing.inputs = pack_job(request.job, bound->job, inputs);
    }
    watchers.loaded(bound->job);

    make_folder(folder);
    const FolderLock lock(folder, FolderLock::Purpose::run);
    refuse_foreign_outputs(folder);
    if (request.fresh) remove_store(folder);
    Store store(folder + "/" + Store::file_name, Store::Access::write);

    RunRecord run{.version = program_version,

                  .command = request.command,
                  .folder = fs::current_path(),
                  .ranks = static_cast<int>(crew.size()),
                  .started_utc = now_utc()};
    briefing.instruction_sets = choose_instruction_sets(crew.muster(bound->job), store, run, watchers);
    begin_run(bound->job, run, store, folder);
    crew.start(bound, briefing);
    briefing = {};

    const SweepEnd end = run_master(crew, *bound, program_version, store, watchers);
    watchers.computed();
    run.updated_utc = now_utc();
    run.seconds = stopwatch.seconds();
    store.set_document("run", to_document(run));
    store.set_document(
        "engine", fmt::format(R"({{"batches":{},"master_seconds":{}}})", end.batches, end.dispatch_seconds));
    store.commit(60000);
    if (end.stopped) return {end};

    const FolderLock writing(folder, FolderLock::Purpose::write_outputs);
    Outputs outputs = write_outputs(bound->job, run, store, folder);
    throw_if_stop_requested();  // the signal may have ended gnuplot
    store.set_document("ended", "true");
    store.commit(60000);
    return {end, std::move(outputs), stopwatch.seconds()};
}

}  // namespace meritsweep
