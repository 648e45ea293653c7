#pragma once

#include <cstdint>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>

struct sqlite3;
struct sqlite3_stmt;

namespace meritsweep {

/// The file is no longer a sound database.
class DamagedDatabase : public std::runtime_error {
public:
    explicit DamagedDatabase(const std::string& path);
};

/// An SQLite connection. Failures throw std::runtime_error naming the file. A signal cuts short any wait for
/// another process, with Stopped.
class Database {
public:
    /// `frozen` reads a file that nobody changes meanwhile, and heeds neither its locks nor its journal.
    enum class Mode { existing, create, frozen };

    Database(std::string path, Mode mode);
    Database(std::string path, bool create)
        : Database(std::move(path), create ? Mode::create : Mode::existing) {}

    void execute(const std::string& sql);

    /// False if another process still holds the file after `patience_ms`.
    bool try_execute(const std::string& sql, int patience_ms);

    /// SQLite's own check of every page. A signal ends it with Stopped.
    bool has_sound_pages();

    bool in_transaction() const;
    std::int64_t last_id() const;
    bool changed_rows() const;
    const std::string& path() const { return path_; }

private:
    friend class Statement;
    [[noreturn]] void fail() const;

    std::string path_;
    std::unique_ptr<int> patience_ms_;  ///< SQLite holds its address.
    std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_;
};

class Statement {
public:
    Statement(Database& database, const std::string& sql);

    /// Starts again with these values for the placeholders. Text is borrowed until the next call.
    template <class... Values>
    Statement& with(const Values&... values) {
        reset();
        [[maybe_unused]] int position = 0;
        (bind(++position, values), ...);
        return *this;
    }

    /// Moves to the next row; false if there is none.
    bool step();
    void reset();

    std::int64_t integer(int column) const;
    double real(int column) const;
    /// Valid until the statement moves on.
    std::string_view text(int column) const;

private:
    void bind(int position, std::int64_t value);
    void bind(int position, double value);
    void bind(int position, std::string_view value);

    Database* database_;
    std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> handle_;
};

}  // namespace meritsweep
