#include "run/run_sweep.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <ctime>
#include <filesystem>
#include <utility>

#include "core/names.hpp"
#include "core/stop.hpp"
#include "core/text.hpp"
#include "numerics/instruction_set.hpp"
#include "results/folder_lock.hpp"
#include "results/part_file.hpp"
#include "results/salvage.hpp"
#include "run/built_in.hpp"
#include "run/finished_sweep.hpp"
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
    // Results outlive the program's version, and any of them may be reused, by this job or a later one.
    const bool resumes = !earlier.instruction_set.empty();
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

void remove_store(const std::string& path) {
    if (fs::is_symlink(path))
        throw std::runtime_error(fmt::format(
            "{} is a link, which --fresh does not remove. Remove it yourself, or leave out --fresh.", path));
    // What is not known for a store by its header may yet be a damaged one, which is then kept.
    if (fs::exists(path) && !Store::is_store(path)) salvage_if_damaged(fs::path(path).parent_path());
    for (const auto& file : {Store::pending_path(path), path}) {
        if (!Store::is_store(file)) continue;
        fs::remove(file);
        fs::remove(file + "-journal");
    }
}

/// SQLite would take any file of this name for its own, and remove it.
void refuse_foreign_journal(const std::string& store, const OutputFolder& files) {
    if (!is_taken(store) && !is_taken(files.path(".meritsweep-files")))
        files.require_free({std::string(Store::file_name) + "-journal"});
}

/// Commits, however long a reader of the pending file takes. Only a signal ends the wait.
void save(Store& store) {
    while (!store.commit(300)) throw_if_stop_requested();
}

bool has_same_job(const Job& job, Store& store) {
    const auto run = store.document("run");
    return run && run_from(*run).version == program_version && store.document("job") &&
           is_same_job(job, store.job());
}

bool lacks_nothing(const BoundJob& job, Store& store) {
    return store.document("ended") && store.document("progress") &&
           std::ranges::all_of(plan_work(job, &store, program_version),
                               [](const Work& work) { return work.missing.size == 0; });
}

SweepEnd all_reused(std::uint64_t evaluations) {
    return {.progress = {.total = evaluations, .done = evaluations}, .reused = evaluations};
}

/// The outputs of another job, or another program, would pass for the results of this run if it were stopped.
void begin_run(const Job& job, const RunRecord& run, bool continues, Store& store, OutputFolder& files,
               const Watchers& watchers) {
    files.claim(Store::file_name);
    if (!continues) files.set_aside();
    files.write("run.json", run_file({job, run}));
    for (const auto& warning : files.warnings()) watchers.trouble("warning: " + warning);
    store.begin_run(job, run);
    save(store);
}

/// The same watchers, who also hear when a query has kept results out of results.db for some seconds.
Watchers heeding_queries(const Watchers& watchers, const Store& store) {
    Watchers heeding = watchers;
    heeding.progress = [&watchers, &store, held = Stopwatch(), warned = false](const auto&... news) mutable {
        if (!store.has_pending()) held.restart();
        if (held.seconds() > 3 && !std::exchange(warned, true))
            watchers.trouble(
                "warning: an open query holds results.db. New results are saved beside it until it ends.");
        watchers.progress(news...);
    };
    return heeding;
}

Outputs finish_run(const Job& job, const RunRecord& run, Store& store, const std::string& folder) {
    store.take_in_pending(300);
    Outputs outputs = write_outputs(job, run, store, folder);
    throw_if_stop_requested();
    if (!store.document("ended")) store.set_document("ended", "true");
    save(store);
    if (!store.take_in_pending(1000)) {
        throw_if_stop_requested();
        outputs.report.warnings.push_back(
            fmt::format("an open query holds results.db, so the newest results are in {} beside it. The "
                        "tables have them all. "
                        "When the query has ended, `meritsweep report` moves them in.",
                        Store::pending_path(Store::file_name)));
        return outputs;
    }
    remember_if_finished(job, outputs, store, folder);
    return outputs;
}

}  // namespace

RunResult run_sweep(const RunRequest& request, Crew& crew, const Watchers& watchers) {
    const Stopwatch stopwatch;
    const std::string& folder = request.folder;
    Briefing briefing;
    std::shared_ptr<const BoundJob> bound;
    {
        Inputs inputs;
        bound = load_job(request.job, inputs);
        if (crew.size() > 1) briefing.inputs = pack_job(request.job, bound->job, inputs);
    }
    watchers.loaded(bound->job);

    make_folder(folder);
    const FolderLock lock(folder, FolderLock::Purpose::run);
    std::optional<FolderLock> writing(std::in_place, folder, FolderLock::Purpose::write_outputs);
    fs::remove(folder + "/.meritsweep-status");  // a kill may have left it
    const Job& job = bound->job;
    RunRecord run{.version = program_version,
                  .command = request.command,
                  .folder = fs::current_path(),
                  .ranks = static_cast<int>(crew.size()),
                  .started_utc = now_utc()};
    if (auto finished = request.fresh ? std::nullopt : recall_finished(job, run, folder))
        return {all_reused(finished->evaluations), std::move(finished->outputs), stopwatch.seconds()};

    OutputFolder files = output_files(job, run, folder);
    const std::string store_path = files.path(Store::file_name);
    require_room_for_outputs(job, files);
    refuse_foreign_journal(store_path, files);
    if (request.fresh) remove_store(store_path);
    if (const auto saved = salvage_if_damaged(folder)) watchers.trouble("warning: " + *saved);
    Store store(store_path, Store::Access::write);
    store.take_in_pending(100);
    // Only the store says with which instruction set they were computed.
    if (!store.document("run")) fs::remove_all(parts_folder(folder));

    // Tables from before the damage may know more than the store, and must outlast a stop.
    const bool continues = has_same_job(job, store) && !store.document("salvaged");
    if (continues && lacks_nothing(*bound, store)) {
        // The earlier record and paths, so that only outputs that are missing change.
        Outputs outputs = finish_run(store.job(), run_from(store.document("run").value()), store, folder);
        return {all_reused(progress_from(store.document("progress").value()).total), std::move(outputs),
                stopwatch.seconds()};
    }
    briefing.instruction_sets = choose_instruction_sets(crew.muster(job), store, run, watchers);
    begin_run(job, run, continues, store, files, watchers);
    writing.reset();
    crew.start(bound, briefing);
    briefing = {};

    const SweepEnd end =
        run_master(crew, *bound, program_version, store, folder, heeding_queries(watchers, store));
    watchers.computed();
    run.updated_utc = now_utc();
    run.seconds = stopwatch.seconds();
    store.set_document("run", to_document(run));
    store.set_document(
        "engine", fmt::format(R"({{"batches":{},"master_seconds":{}}})", end.batches, end.dispatch_seconds));
    save(store);
    if (end.stopped) {
        store.take_in_pending(0);
        if (const std::string previous = files.path(OutputFolder::previous_run);
            !continues && is_taken(previous))
            watchers.trouble(
                fmt::format("The outputs of the run before are in {}/ until this one ends.", previous));
        return {end};
    }
    writing.emplace(folder, FolderLock::Purpose::write_outputs);
    Outputs outputs = finish_run(job, run, store, folder);
    return {end, std::move(outputs), stopwatch.seconds()};
}

}  // namespace meritsweep
