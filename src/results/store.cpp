#include "results/store.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "core/error.hpp"
#include "core/names.hpp"
#include "core/text.hpp"
#include "results/documents.hpp"
#include "results/views.hpp"

namespace meritsweep {
namespace {

constexpr std::int64_t application_id = 0x4d535750;  // "MSWP"

constexpr const char* schema = R"(
CREATE TABLE documents (name TEXT PRIMARY KEY, json TEXT NOT NULL);
CREATE TABLE contexts (
  id INTEGER PRIMARY KEY, model TEXT NOT NULL, version TEXT NOT NULL, system_hash TEXT NOT NULL,
  UNIQUE (model, version, system_hash));
CREATE TABLE notes (id INTEGER PRIMARY KEY, text TEXT NOT NULL UNIQUE);
CREATE TABLE evaluations (
  id INTEGER PRIMARY KEY, context INTEGER NOT NULL, parameters TEXT NOT NULL, status TEXT NOT NULL,
  reason TEXT NOT NULL, seconds REAL NOT NULL, headlines TEXT NOT NULL, notes INTEGER NOT NULL,
  tables TEXT NOT NULL, UNIQUE (context, parameters));
CREATE INDEX failed_evaluations ON evaluations (context) WHERE status = 'failed';
CREATE TABLE table_rows (
  evaluation INTEGER NOT NULL, name TEXT NOT NULL, rows TEXT NOT NULL, PRIMARY KEY (evaluation, name));
)";

std::int64_t single_integer(Database& database, const std::string& sql) {
    Statement query(database, sql);
    return query.step() ? query.integer(0) : 0;
}

Database open_checked(const std::string& path, Store::Access access) {
    Database database(path, access == Store::Access::write);
    if (single_integer(database, "SELECT count(*) FROM sqlite_master") == 0) {
        if (access == Store::Access::read)
            throw std::runtime_error(fmt::format("{} holds no sweep yet.", path));
        database.execute(
            fmt::format("PRAGMA page_size = 16384; BEGIN; PRAGMA application_id = {}; PRAGMA user_version = "
                        "{}; {} COMMIT;",
                        application_id, Store::format, schema));
    }
    if (single_integer(database, "PRAGMA application_id") != application_id) {
        throw std::runtime_error(
            fmt::format("{} was not written by meritsweep. Choose another folder.", path));
    }
    if (const auto found = single_integer(database, "PRAGMA user_version"); found > Store::format) {
        throw std::runtime_error(
            fmt::format("{} has format version {}, from a newer meritsweep; this one reads up to version {}. "
                        "Upgrade, or choose "
                        "another folder.",
                        path, found, Store::format));
    }
    // The rollback journal stays: write-ahead logging needs all readers on one host. Pages never spill
    // before a commit, because that would have to wait for readers.
    database.execute("PRAGMA synchronous = NORMAL; PRAGMA cache_size = -32768; PRAGMA cache_spill = OFF;");
    return database;
}

Status status_from(std::string_view text) {
    for (const Status status : {Status::ok, Status::no_equilibrium}) {
        if (text == to_text(status)) return status;
    }
    return Status::failed;
}

const std::string& version_of(const ModelSpec& model, const std::string& program_version) {
    return model.version.empty() ? program_version : model.version;
}

/// The items of `list`, then those that only `more` has.
std::string united(std::string_view list, std::string_view more, char separator) {
    auto items = split(list, separator);
    for (auto& item : split(more, separator)) {
        if (std::ranges::count(items, item) == 0) items.push_back(std::move(item));
    }
    return join(items, {&separator, 1});
}

}  // namespace

bool StoredEvaluation::has_tables(const std::vector<std::string>& names) const {
    if (names.empty()) return true;
    const auto stored = split(tables, ',');
    return std::ranges::all_of(names, [&](const auto& name) { return std::ranges::count(stored, name) > 0; });
}

Store::Store(const std::string& path, Access access)
    : database_(open_checked(path, access)),
      insert_(database_, "INSERT OR IGNORE INTO evaluations VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)"),
      update_(
          database_,
          "UPDATE evaluations SET status = ?, reason = ?, seconds = ?, headlines = ?, notes = ?, tables = ? "
          "WHERE id = ?"),
      insert_rows_(database_, "INSERT OR REPLACE INTO table_rows VALUES (?, ?, ?)"),
      find_(database_,
            "SELECT id, status, reason, headlines, notes, tables FROM evaluations "
            "WHERE context = ? AND parameters = ?"),
      find_rows_(database_, "SELECT rows FROM table_rows WHERE evaluation = ? AND name = ?") {}

std::string Store::path_in(const std::string& folder) {
    std::string path = folder + "/" + file_name;
    if (std::filesystem::exists(path)) return path;
    throw InputError({folder, 0},
                     fmt::format("there is no {} here. Name the output folder of a run.", file_name));
}

Job Store::job() {
    if (const auto json = document("job")) return job_from(*json);
    throw InputError({database_.path(), 0}, "this sweep was stopped before it began. Run it again.");
}

bool Store::is_store(const std::string& path) {
    try {
        Database database(path, false);
        return single_integer(database, "PRAGMA application_id") == application_id;
    } catch (const std::runtime_error&) {
        return false;
    }
}

void Store::begin_run(const Job& job, const RunRecord& run) {
    set_document("job", to_document(job));
    set_document("run", to_document(run));
    database_.execute(
        "DELETE FROM table_rows WHERE evaluation IN (SELECT id FROM evaluations WHERE status = 'failed');"
        "DELETE FROM evaluations WHERE status = 'failed'; DELETE FROM documents WHERE name IN ('progress', "
        "'engine', 'ended');");
    std::vector<ViewSource> sources;
    Statement add(database_, "INSERT OR IGNORE INTO contexts VALUES (NULL, ?, ?, ?)");
    for (const auto& study : job.studies) {
        for (const auto& model : study.models) {
            for (const auto& system : study.systems) {
                add.with(model.name, version_of(model, run.version), system.hash).step();
                sources.push_back({&study, &model, &system, context(system, model, run.version)});
            }
        }
    }
    replace_views(database_, sources);
}

std::int64_t Store::context(const SystemSummary& system, const ModelSpec& model, const std::string& version) {
    Statement query(database_, "SELECT id FROM contexts WHERE model = ? AND version = ? AND system_hash = ?");
    return query.with(model.name, version_of(model, version), system.hash).step() ? query.integer(0) : 0;
}

bool Store::has_evaluations(std::int64_t context) {
    return Statement(database_, "SELECT 1 FROM evaluations WHERE context = ? LIMIT 1").with(context).step();
}

void Store::put(std::int64_t context, const Evaluation& evaluation) {
    begin_writing();
    const std::string tables = join(names_of(evaluation.tables), ",");
    const auto status = to_text(evaluation.status);
    insert_
        .with(context, evaluation.parameters, status, evaluation.reason, evaluation.seconds,
              evaluation.headlines, notes_id(evaluation.notes), tables)
        .step();
    std::int64_t id = database_.last_id();
    if (!database_.changed_rows()) {
        const StoredEvaluation earlier = find(context, evaluation.parameters).value();
        // A failure must outlive another study's success, which may have asked for other tables.
        if (earlier.status == Status::failed) return;
        id = earlier.id;
        const std::string all_tables = united(tables, earlier.tables, ',');
        // The earlier tables stay, and so must what was noted while they were computed.
        const std::string all_notes = united(notes(earlier.notes), evaluation.notes, '\n');
        release_rows();
        update_
            .with(status, evaluation.reason, evaluation.seconds, evaluation.headlines, notes_id(all_notes),
                  all_tables, id)
            .step();
    }
    for (const auto& table : evaluation.tables) {
        if (table.rows != "[]") insert_rows_.with(id, table.name, table.rows).step();
    }
}

std::optional<StoredEvaluation> Store::find(std::int64_t context, std::string_view parameters) {
    // Lookups share a transaction, for speed, but a short one, so that a running sweep can commit.
    if (!writing_ && (++finds_ % 256 == 0 || !database_.in_transaction())) {
        release_rows();
        database_.execute(database_.in_transaction() ? "COMMIT; BEGIN" : "BEGIN");
    }
    if (!find_.with(context, parameters).step()) return {};
    return StoredEvaluation{find_.integer(0), status_from(find_.text(1)), find_.text(2),
                            find_.text(3),    find_.integer(4),           find_.text(5)};
}

std::string_view Store::rows(std::int64_t evaluation, std::string_view table) {
    const std::string_view json = find_rows_.with(evaluation, table).step() ? find_rows_.text(0) : "[]";
    if (json.size() > 100000) finds_ = 255;  // large rows are slow to export: end the transaction sooner
    return json;
}

std::string Store::notes(std::int64_t id) {
    Statement query(database_, "SELECT text FROM notes WHERE id = ?");
    return query.with(id).step() ? std::string(query.text(0)) : "";
}

std::int64_t Store::notes_id(const std::string& notes) {
    if (notes.empty()) return 0;
    if (const auto known = notes_ids_.find(notes); known != notes_ids_.end()) return known->second;
    if (notes_ids_.size() > 10000) notes_ids_.clear();
    Statement(database_, "INSERT OR IGNORE INTO notes VALUES (NULL, ?)").with(notes).step();
    Statement query(database_, "SELECT id FROM notes WHERE text = ?");
    query.with(notes).step();
    return notes_ids_[notes] = query.integer(0);
}

std::vector<Failure> Store::failures(std::int64_t most) {
    Statement query(database_,
                    "SELECT model, parameters, reason FROM evaluations INDEXED BY failed_evaluations "
                    "JOIN contexts ON contexts.id = context WHERE status = 'failed' LIMIT ?");
    std::vector<Failure> found;
    for (query.with(most); query.step();) {
        found.push_back(
            {std::string(query.text(0)), key_text(std::string(query.text(1))), std::string(query.text(2))});
    }
    return found;
}

std::optional<std::string> Store::document(std::string_view name) {
    Statement query(database_, "SELECT json FROM documents WHERE name = ?");
    if (!query.with(name).step()) return {};
    return std::string(query.text(0));
}

void Store::set_document(std::string_view name, std::string_view json) {
    begin_writing();
    Statement(database_, "INSERT OR REPLACE INTO documents VALUES (?, ?)").with(name, json).step();
}

bool Store::commit(int patience_ms) {
    release_rows();
    if (database_.in_transaction() && !database_.try_execute("COMMIT", patience_ms)) return false;
    writing_ = false;
    return true;
}

void Store::begin_writing() {
    if (writing_) return;
    commit(0);
    database_.execute("BEGIN IMMEDIATE");
    writing_ = true;
}

void Store::release_rows() {
    find_.reset();
    find_rows_.reset();
}

}  // namespace meritsweep
