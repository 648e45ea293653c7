#include "results/store.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>

#include "core/error.hpp"
#include "core/stop.hpp"
#include "core/stopwatch.hpp"
#include "core/text.hpp"
#include "results/documents.hpp"
#include "results/folder_lock.hpp"
#include "results/history.hpp"
#include "results/lease.hpp"
#include "results/store_file.hpp"
#include "results/views.hpp"

namespace meritsweep {
namespace {

namespace fs = std::filesystem;

/// A document that the pending file has while it is in use: "true" if a run began in it.
constexpr const char* pending_mark = "pending";
constexpr int brief_patience_ms = 20;

std::string folder_of(const std::string& path) {
    return fs::absolute(path).parent_path();
}

std::string run_lease(const std::string& folder) {
    return FolderLock::lease_path(folder, FolderLock::Purpose::run);
}

std::string reading_lease(const std::string& folder) {
    return folder + "/.meritsweep-lease-reading";
}

/// Stands in for SQLite's shared lock where that would not reach the run; null where it does. The run looks
/// for the lease while its journal exists, and before it commits. So once the lease is there and the journal
/// is gone, the file stays as it is.
std::unique_ptr<Lease> freeze_if_needed(const std::string& path, Store::Access access) {
    const std::string folder = folder_of(path);
    std::unique_ptr<Lease> lease;
    const Stopwatch waited;
    while (const auto host = FolderLock::host_beyond_locks(folder)) {
        if (access == Store::Access::write || waited.seconds() > 60) {
            throw std::runtime_error(
                fmt::format("{} is in use by a run on {}, and this file system's locks do not reach there. "
                            "Use that host, or wait for the run to end.",
                            path, *host));
        }
        if (::access(folder.c_str(), W_OK) != 0) break;  // such a reader can do no harm
        if (!lease) lease = Lease::take(reading_lease(folder));
        if (lease && !fs::exists(fs::weakly_canonical(path) += "-journal")) return lease;
        throw_if_stop_requested();
        ::usleep(20000);
    }
    return nullptr;
}

Database::Mode mode_for(Store::Access access, bool frozen) {
    if (frozen) return Database::Mode::frozen;
    return access == Store::Access::write ? Database::Mode::create : Database::Mode::existing;
}

void begin_or_throw(StoreFile& file) {
    if (file.try_begin("IMMEDIATE", 60000)) return;
    throw_if_stop_requested();
    throw std::runtime_error(fmt::format(
        "another program writes to {}. Close it, and run the same command again.", file.database().path()));
}

void copy_description(StoreFile& from, StoreFile& to, bool with_views) {
    for (const auto& context : from.contexts()) to.add(context);
    to.database().execute("DELETE FROM documents");
    Statement documents(from.database(), "SELECT name, json FROM documents WHERE name != ?");
    for (documents.with(pending_mark); documents.step();)
        to.set_document(documents.text(0), documents.text(1));
    if (with_views) copy_views(from, to);
}

bool numbers_contexts_alike(StoreFile& main, StoreFile& pending) {
    const auto own = pending.contexts();
    return std::ranges::all_of(main.contexts(), [&](const ContextRow& context) {
        const auto same = std::ranges::lower_bound(own, context.id, {}, &ContextRow::id);
        return same != own.end() && *same == context;
    });
}

/// For a store that was replaced, or written by an older release, while results waited beside it.
void renumber_contexts(StoreFile& main, StoreFile& pending) {
    begin_or_throw(pending);
    pending.database().execute("CREATE TEMP TABLE former AS SELECT * FROM contexts");
    const auto former = pending.contexts();
    pending.database().execute("DELETE FROM contexts");
    for (const auto& context : main.contexts()) pending.add(context);
    for (const auto& context : former) pending.add({0, context.model, context.version, context.system_hash});
    pending.database().execute(
        "UPDATE evaluations SET context = -(SELECT c.id FROM contexts c JOIN former f "
        "USING (model, version, system_hash) WHERE f.id = context);"
        "UPDATE evaluations SET context = -context; DROP TABLE former; COMMIT");
    pending.commit(0);
}

}  // namespace

bool StoredEvaluation::has_tables(const std::vector<std::string>& names) const {
    if (names.empty()) return true;
    const auto stored = split(tables, ',');
    return std::ranges::all_of(names, [&](const auto& name) { return std::ranges::count(stored, name) > 0; });
}

Store::Store(const std::string& path, Access access)
    : folder_(folder_of(path)),
      frozen_by_(freeze_if_needed(path, access)),
      main_(std::make_unique<StoreFile>(path, mode_for(access, frozen_by_ != nullptr))),
      has_lease_(access == Access::write &&
                 Lease::holder(run_lease(folder_)) == Lease::Holder::this_process) {
    const auto has_content = [&] {
        std::error_code absent;
        return fs::file_size(pending_path(path), absent) > 0 && !absent;
    };
    if (frozen_by_ || !has_content()) return;
    try {
        pending_ = std::make_unique<StoreFile>(pending_path(path), mode_for(access, false));
    } catch (const std::runtime_error&) {
        if (has_content()) throw;
        return;  // a run has just taken it in
    }
    const auto mark = pending_->document(pending_mark);
    if (!mark) return;
    if (!numbers_contexts_alike(*main_, *pending_)) {
        if (access == Access::read) return;
        renumber_contexts(*main_, *pending_);
    }
    diverted_ = true;
    began_ = *mark == "true";
}

Store::~Store() = default;

std::string Store::path_in(const std::string& folder) {
    std::string path = folder + "/" + file_name;
    if (std::filesystem::exists(path)) return path;
    throw InputError({folder, 0},
                     fmt::format("there is no {} here. Name the output folder of a run.", file_name));
}

Job Store::job() {
    if (const auto json = document("job")) return job_from(*json);
    throw InputError({database().path(), 0}, document("salvaged")
                                                 ? "the damage took the description of the job. Run it again."
                                                 : "this sweep was stopped before it began. Run it again.");
}

bool Store::is_store(const std::string& path) {
    return StoreFile::has_our_header(path);
}

void Store::begin_run(const Job& job, const RunRecord& run) {
    StoreFile& file = writable();
    file.set_document("job", to_document(job));
    file.set_document("run", to_document(run));
    file.forget_failures();
    file.database().execute(
        "DELETE FROM documents WHERE name IN ('progress', 'engine', 'ended', 'salvaged')");
    began_ = true;
    if (diverted_) file.set_document(pending_mark, "true");
    std::vector<ViewSource> sources;
    for (const auto& study : job.studies) {
        for (const auto& model : study.models) {
            for (const auto& system : study.systems) {
                file.add({0, model.name, version_of(model, run.version), system.hash});
                sources.push_back({&study, &model, &system, context(system, model, run.version)});
            }
        }
    }
    replace_views(file.database(), sources);
}

std::int64_t Store::context(const SystemSummary& system, const ModelSpec& model, const std::string& version) {
    Statement query((diverted_ ? pending_ : main_)->database(),
                    "SELECT id FROM contexts WHERE model = ? AND version = ? AND system_hash = ?");
    return query.with(model.name, version_of(model, version), system.hash).step() ? query.integer(0) : 0;
}

std::vector<ContextRow> Store::contexts() {
    return main_->contexts();
}

bool Store::has_evaluations(std::int64_t context) {
    return (diverted_ && pending_->has_evaluations(context)) || main_->has_evaluations(context);
}

void Store::put(std::int64_t context, const Evaluation& evaluation) {
    StoreFile& file = writable();
    if (!diverted_) return uncommitted_.push_back(file.put(context, evaluation));
    // A pending evaluation stands for the whole of a stored one.
    if (const auto earlier = find(context, evaluation.parameters); earlier && earlier->id > 0) {
        if (earlier->status == Status::failed) return;
        file.replace(main_->load(earlier->id));
    }
    file.put(context, evaluation);
}

std::optional<StoredEvaluation> Store::find(std::int64_t context, std::string_view parameters) {
    if (!diverted_) return main_->find(context, parameters);
    // The sign of an id says which file it is from.
    if (auto waiting = pending_->find(context, parameters)) {
        waiting->id = -waiting->id;
        waiting->notes = -waiting->notes;
        return waiting;
    }
    const auto stored = main_->find(context, parameters);
    return stored && stored->status == Status::failed && began_ ? std::nullopt : stored;
}

std::string_view Store::rows(std::int64_t evaluation, std::string_view table) {
    return evaluation < 0 ? pending_->rows(-evaluation, table) : main_->rows(evaluation, table);
}

std::string Store::notes(std::int64_t id) {
    return id < 0 ? pending_->notes(-id) : main_->notes(id);
}

std::vector<Failure> Store::failures(std::int64_t most) {
    if (!diverted_) return main_->failures(most);
    std::vector<Failure> found = began_ ? std::vector<Failure>() : main_->failures(most);
    for (auto& failure : pending_->failures(most - static_cast<std::int64_t>(found.size())))
        found.push_back(std::move(failure));
    return found;
}

std::optional<std::string> Store::document(std::string_view name) {
    if (!diverted_) return main_->document(name);
    auto json = pending_->document(name);
    // A run may have taken the pending file in since this reader opened it.
    return json || pending_->document(pending_mark) ? json : main_->document(name);
}

void Store::set_document(std::string_view name, std::string_view json) {
    writable().set_document(name, json);
}

bool Store::commit(int patience_ms) {
    if (main_->is_writing()) {
        require_lease();
        if (is_frozen() || !main_->commit(patience_ms)) {
            divert();
        } else {
            began_ = false;
        }
        uncommitted_.clear();
    }
    const bool has_news = diverted_ && pending_->is_writing();
    if (!main_->commit(patience_ms) || (pending_ && !pending_->commit(patience_ms))) return false;
    if (has_news) take_in_some(0);
    return true;
}

bool Store::take_in_pending(int patience_ms) {
    if (!commit(patience_ms)) return false;
    while (diverted_) {
        if (stop_requested() || !take_in_some(patience_ms)) return false;
    }
    if (pending_) {
        pending_.reset();
        fs::remove(pending_path(database().path()));
    }
    return true;
}

Database& Store::database() {
    return main_->database();
}

StoreFile& Store::writable() {
    if (!diverted_ && main_->is_writing()) return *main_;
    if (diverted_ && pending_->is_writing()) return *pending_;
    require_lease();
    if (!diverted_ && !is_frozen() && main_->try_begin("IMMEDIATE", brief_patience_ms)) return *main_;
    if (!diverted_) divert();
    begin_or_throw(*pending_);
    return *pending_;
}

void Store::divert() {
    if (!pending_)
        pending_ = std::make_unique<StoreFile>(pending_path(database().path()), Database::Mode::create);
    begin_or_throw(*pending_);
    pending_->database().execute("DELETE FROM contexts");
    copy_description(*main_, *pending_, began_);
    pending_->set_document(pending_mark, began_ ? "true" : "false");
    for (const std::int64_t id : uncommitted_) pending_->replace(main_->load(id));
    main_->roll_back();
    diverted_ = true;
}

bool Store::take_in_some(int patience_ms) {
    const auto give_up = [&] {
        main_->roll_back();
        pending_->roll_back();
        return false;
    };
    if (is_frozen() || !main_->try_begin("EXCLUSIVE", patience_ms) ||
        !pending_->try_begin("EXCLUSIVE", patience_ms))
        return give_up();
    if (began_) main_->forget_failures();
    copy_description(*pending_, *main_, began_);
    // A slice at a time, since the master has ranks to serve and signals to heed.
    const Stopwatch slice;
    std::int64_t last = 0;
    auto next = pending_->id_from(0);
    for (; next && (last == 0 || slice.seconds() < 0.15); next = pending_->id_from(last + 1)) {
        last = *next;
        main_->replace(pending_->load(last));
    }
    if (is_frozen() || !main_->commit(patience_ms)) return give_up();
    // After a kill here both files have the slice, and it is taken in once more.
    pending_->database().execute(fmt::format(
        "DELETE FROM table_rows WHERE evaluation <= {0}; DELETE FROM evaluations WHERE id <= {0}", last));
    pending_->set_document(pending_mark, "false");
    if (!next) pending_->database().execute("DELETE FROM documents");
    pending_->commit(patience_ms);
    began_ = false;
    diverted_ = next.has_value();
    return true;
}

bool Store::is_frozen() const {
    return Lease::may_be_held(reading_lease(folder_));
}

void Store::require_lease() const {
    if (!has_lease_ || Lease::holder(run_lease(folder_)) != Lease::Holder::another) return;
    throw std::runtime_error(fmt::format(
        "this run was suspended, and another has taken over {}. Leave the sweep to that one.", folder_));
}

}  // namespace meritsweep
