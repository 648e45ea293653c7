#include "results/database.hpp"

#include <fmt/format.h>
#include <sqlite3.h>

#include <unistd.h>

#include <cstring>
#include <stdexcept>

#include "core/stop.hpp"

namespace meritsweep {
namespace {

constexpr int usual_patience_ms = 60000;
constexpr int patience_after_signal_ms = 300;

int wait_if_patient(void* patience_ms, int attempts) {
    constexpr int pause_ms = 2;
    const int waited_ms = attempts * pause_ms;
    if (waited_ms >= *static_cast<int*>(patience_ms)) return 0;
    if (stop_requested() && waited_ms >= patience_after_signal_ms) return 0;
    ::usleep(1000 * pause_ms);
    return 1;
}

std::string frozen_uri(const std::string& path) {
    std::string uri = "file:";
    for (const char byte : path) uri += fmt::format("%{:02x}", static_cast<unsigned char>(byte));
    return uri + "?immutable=1";
}

}  // namespace

DamagedDatabase::DamagedDatabase(const std::string& path)
    : std::runtime_error(fmt::format(
          "{} is damaged. Run the job again, or `meritsweep report`, to save what can be read in it.",
          path)) {}

Database::Database(std::string path, Mode mode)
    : path_(std::move(path)),
      patience_ms_(std::make_unique<int>(usual_patience_ms)),
      handle_(nullptr, &sqlite3_close_v2) {
    // SQLite's count of its memory takes a lock at every allocation. Switching it off works only before first
    // use.
    [[maybe_unused]] static const int configured = sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
    // Readers ask for write access too: after a kill, the first to open the file rolls its journal back.
    int flags = SQLITE_OPEN_READWRITE | (mode == Mode::create ? SQLITE_OPEN_CREATE : 0);
    std::string name = path_.starts_with('/') ? path_ : "./" + path_;  // never read as a URI
    if (mode == Mode::frozen) {
        flags = SQLITE_OPEN_READONLY | SQLITE_OPEN_URI;
        name = frozen_uri(name);
    }
    sqlite3* opened = nullptr;
    const int code = sqlite3_open_v2(name.c_str(), &opened, flags | SQLITE_OPEN_NOMUTEX, nullptr);
    handle_.reset(opened);
    if (code != SQLITE_OK) fail();
    sqlite3_busy_handler(opened, wait_if_patient, patience_ms_.get());
}

void Database::execute(const std::string& sql) {
    if (sqlite3_exec(handle_.get(), sql.c_str(), nullptr, nullptr, nullptr) != SQLITE_OK) fail();
}

bool Database::try_execute(const std::string& sql, int patience_ms) {
    *patience_ms_ = patience_ms;
    const int code = sqlite3_exec(handle_.get(), sql.c_str(), nullptr, nullptr, nullptr);
    *patience_ms_ = usual_patience_ms;
    if (code != SQLITE_OK && code != SQLITE_BUSY) fail();
    return code == SQLITE_OK;
}

bool Database::has_sound_pages() {
    sqlite3_progress_handler(
        handle_.get(), 1000, [](void*) { return stop_requested() ? 1 : 0; }, nullptr);
    Statement check(*this, "PRAGMA quick_check(1)");
    const bool sound = check.step() && check.text(0) == "ok";
    sqlite3_progress_handler(handle_.get(), 0, nullptr, nullptr);
    throw_if_stop_requested();
    return sound;
}

bool Database::in_transaction() const {
    return sqlite3_get_autocommit(handle_.get()) == 0;
}

std::int64_t Database::last_id() const {
    return sqlite3_last_insert_rowid(handle_.get());
}

bool Database::changed_rows() const {
    return sqlite3_changes(handle_.get()) > 0;
}

void Database::fail() const {
    const int code = sqlite3_errcode(handle_.get());
    std::string cause = sqlite3_errmsg(handle_.get());
    if (code == SQLITE_BUSY || code == SQLITE_INTERRUPT) throw_if_stop_requested();
    if (code == SQLITE_CORRUPT || code == SQLITE_NOTADB) throw DamagedDatabase(path_);
    if (code == SQLITE_FULL || code == SQLITE_IOERR) {
        throw std::runtime_error(
            fmt::format("cannot write {}: {}. What was saved is intact: make room on the disk or under your "
                        "quota, then run "
                        "the same command again.",
                        path_, cause));
    }
    if (const int reason = sqlite3_system_errno(handle_.get()); code == SQLITE_CANTOPEN && reason != 0) {
        cause = std::strerror(reason);
    }
    if (code == SQLITE_BUSY) cause += "; close the program that writes to it";
    throw std::runtime_error(fmt::format("cannot use {}: {}.", path_, cause));
}

Statement::Statement(Database& database, const std::string& sql)
    : database_(&database), handle_(nullptr, &sqlite3_finalize) {
    sqlite3_stmt* prepared = nullptr;
    if (sqlite3_prepare_v2(database.handle_.get(), sql.c_str(), -1, &prepared, nullptr) != SQLITE_OK)
        database.fail();
    handle_.reset(prepared);
}

bool Statement::step() {
    const int code = sqlite3_step(handle_.get());
    if (code != SQLITE_ROW && code != SQLITE_DONE) database_->fail();
    return code == SQLITE_ROW;
}

void Statement::reset() {
    sqlite3_reset(handle_.get());
}

std::int64_t Statement::integer(int column) const {
    return sqlite3_column_int64(handle_.get(), column);
}

double Statement::real(int column) const {
    return sqlite3_column_double(handle_.get(), column);
}

std::string_view Statement::text(int column) const {
    const auto* bytes = static_cast<const char*>(sqlite3_column_blob(handle_.get(), column));
    return {bytes, static_cast<std::size_t>(sqlite3_column_bytes(handle_.get(), column))};
}

void Statement::bind(int position, std::int64_t value) {
    sqlite3_bind_int64(handle_.get(), position, value);
}

void Statement::bind(int position, double value) {
    sqlite3_bind_double(handle_.get(), position, value);
}

void Statement::bind(int position, std::string_view value) {
    const char* bytes = value.empty() ? "" : value.data();
    if (sqlite3_bind_text64(handle_.get(), position, bytes, value.size(), SQLITE_STATIC, SQLITE_UTF8) !=
        SQLITE_OK) {
        database_->fail();
    }
}

}  // namespace meritsweep
