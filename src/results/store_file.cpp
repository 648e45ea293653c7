#include "results/store_file.hpp"

#include <fmt/format.h>

#include <algorithm>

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

Database open_checked(const std::string& path, Database::Mode mode) {
    Database database(path, mode);
    if (single_integer(database, "SELECT count(*) FROM sqlite_master") == 0) {
        if (mode != Database::Mode::create)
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

/// The items of `list`, then those that only `more` has.
std::string united(std::string_view list, std::string_view more, char separator) {
    auto items = split(list, separator);
    for (auto& item : split(more, separator)) {
        if (std::ranges::count(items, item) == 0) items.push_back(std::move(item));
    }
    return join(items, {&separator, 1});
}

}  // namespace

StoreFile::StoreFile(const std::string& path, Database::Mode mode) : StoreFile(open_checked(path, mode)) {}

StoreFile::StoreFile(Database database)
    : database_(std::move(database)),
      insert_(database_, "INSERT OR IGNORE INTO evaluations VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)"),
      update_(
          database_,
          "UPDATE evaluations SET status = ?, reason = ?, seconds = ?, headlines = ?, notes = ?, tables = ? "
          "WHERE id = ?"),
      insert_rows_(database_, "INSERT OR REPLACE INTO table_rows VALUES (?, ?, ?)"),
      find_(database_,
            "SELECT id, status, reason, headlines, notes, tables FROM evaluations "
            "WHERE context = ? AND parameters = ?"),
      find_rows_(database_, "SELECT rows FROM table_rows WHERE evaluation = ? AND name = ?"),
      load_(database_,
            "SELECT context, parameters, status, reason, seconds, headlines, notes, tables FROM evaluations "
            "WHERE id = ?"),
      id_from_(database_, "SELECT id FROM evaluations WHERE id >= ? ORDER BY id LIMIT 1") {}

bool StoreFile::has_our_header(const std::string& path) {
    try {
        Database database(path, Database::Mode::frozen);
        // Without this, SQLite does not even read the header of a file that was cut short.
        database.execute("PRAGMA writable_schema = ON");
        return single_integer(database, "PRAGMA application_id") == application_id;
    } catch (const std::runtime_error&) {
        return false;
    }
}

std::vector<ContextRow> StoreFile::contexts() {
    std::vector<ContextRow> all;
    for (Statement query(database_, "SELECT id, model, version, system_hash FROM contexts ORDER BY id");
         query.step();) {
        all.push_back({query.integer(0), std::string(query.text(1)), std::string(query.text(2)),
                       std::string(query.text(3))});
    }
    return all;
}

void StoreFile::add(const ContextRow& context) {
    Statement(database_, "INSERT OR IGNORE INTO contexts VALUES (nullif(?, 0), ?, ?, ?)")
        .with(context.id, context.model, context.version, context.system_hash)
        .step();
}

bool StoreFile::has_evaluations(std::int64_t context) {
    return Statement(database_, "SELECT 1 FROM evaluations WHERE context = ? LIMIT 1").with(context).step();
}

std::int64_t StoreFile::put(std::int64_t context, const Evaluation& evaluation) {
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
        if (earlier.status == Status::failed) return earlier.id;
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
    return id;
}

void StoreFile::replace(const WholeEvaluation& whole) {
    if (const auto earlier = find(whole.context, whole.evaluation.parameters)) {
        release_rows();
        database_.execute(fmt::format(
            "DELETE FROM table_rows WHERE evaluation = {0}; DELETE FROM evaluations WHERE id = {0}",
            earlier->id));
    }
    put(whole.context, whole.evaluation);
}

void StoreFile::forget_failures() {
    database_.execute(
        "DELETE FROM table_rows WHERE evaluation IN (SELECT id FROM evaluations WHERE status = 'failed');"
        "DELETE FROM evaluations WHERE status = 'failed'");
}

std::optional<StoredEvaluation> StoreFile::find(std::int64_t context, std::string_view parameters) {
    // Lookups share a transaction, for speed, but a short one, so that a running sweep can commit.
    if (!writing_ && (++finds_ % 256 == 0 || !database_.in_transaction())) {
        release_rows();
        database_.execute(database_.in_transaction() ? "COMMIT; BEGIN" : "BEGIN");
    }
    if (!find_.with(context, parameters).step()) return {};
    return StoredEvaluation{find_.integer(0), status_from(find_.text(1)), find_.text(2),
                            find_.text(3),    find_.integer(4),           find_.text(5)};
}

std::string_view StoreFile::rows(std::int64_t evaluation, std::string_view table) {
    const std::string_view json = find_rows_.with(evaluation, table).step() ? find_rows_.text(0) : "[]";
    if (json.size() > 100000) finds_ = 255;  // large rows are slow to export: end the transaction sooner
    return json;
}

std::string StoreFile::notes(std::int64_t id) {
    Statement query(database_, "SELECT text FROM notes WHERE id = ?");
    return query.with(id).step() ? std::string(query.text(0)) : "";
}

std::int64_t StoreFile::notes_id(const std::string& notes) {
    if (notes.empty()) return 0;
    if (const auto known = notes_ids_.find(notes); known != notes_ids_.end()) return known->second;
    if (notes_ids_.size() > 10000) notes_ids_.clear();
    Statement(database_, "INSERT OR IGNORE INTO notes VALUES (NULL, ?)").with(notes).step();
    Statement query(database_, "SELECT id FROM notes WHERE text = ?");
    query.with(notes).step();
    return notes_ids_[notes] = query.integer(0);
}

std::vector<Failure> StoreFile::failures(std::int64_t most) {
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

WholeEvaluation StoreFile::load(std::int64_t id) {
    if (!load_.with(id).step()) throw DamagedDatabase(database_.path());
    WholeEvaluation whole{load_.integer(0),
                          {std::string(load_.text(1)), status_from(load_.text(2)), std::string(load_.text(3)),
                           load_.real(4), std::string(load_.text(5))}};
    if (const std::int64_t noted = load_.integer(6); noted != 0) {
        whole.evaluation.notes = notes(noted);
        if (whole.evaluation.notes.empty()) throw DamagedDatabase(database_.path());
    }
    for (const auto& name : split(load_.text(7), ',')) {
        if (!name.empty()) whole.evaluation.tables.push_back({name, std::string(rows(id, name))});
    }
    load_.reset();
    find_rows_.reset();
    return whole;
}

std::optional<std::int64_t> StoreFile::id_from(std::int64_t least) {
    const auto id = id_from_.with(least).step() ? std::optional(id_from_.integer(0)) : std::nullopt;
    id_from_.reset();
    return id;
}

std::optional<std::string> StoreFile::document(std::string_view name) {
    Statement query(database_, "SELECT json FROM documents WHERE name = ?");
    if (!query.with(name).step()) return {};
    return std::string(query.text(0));
}

void StoreFile::set_document(std::string_view name, std::string_view json) {
    Statement(database_, "INSERT OR REPLACE INTO documents VALUES (?, ?)").with(name, json).step();
}

bool StoreFile::try_begin(const char* how, int patience_ms) {
    if (writing_) return true;
    commit(0);
    return writing_ = database_.try_execute(std::string("BEGIN ") + how, patience_ms);
}

bool StoreFile::commit(int patience_ms) {
    release_rows();
    if (database_.in_transaction() && !database_.try_execute("COMMIT", patience_ms)) return false;
    writing_ = false;
    return true;
}

void StoreFile::roll_back() {
    release_rows();
    if (database_.in_transaction()) database_.execute("ROLLBACK");
    notes_ids_.clear();
    writing_ = false;
}

void StoreFile::release_rows() {
    find_.reset();
    find_rows_.reset();
}

void copy_views(StoreFile& from, StoreFile& to) {
    replace_views(to.database(), {});
    Statement views(
        from.database(),
        "SELECT name, sql FROM sqlite_master WHERE type = 'view' AND instr(sql, 'written by meritsweep')");
    while (views.step()) {
        const std::string name(views.text(0));
        const bool is_taken =
            Statement(to.database(), "SELECT 1 FROM sqlite_master WHERE name = ? COLLATE NOCASE")
                .with(name)
                .step();
        if (!is_taken) to.database().execute(std::string(views.text(1)));
    }
}

}  // namespace meritsweep
