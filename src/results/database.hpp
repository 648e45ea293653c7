#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

struct sqlite3;
struct sqlite3_stmt;

namespace meritsweep {

/// An SQLite connection. Failures throw std::runtime_error naming the file.
class Database {
public:
    Database(std::string path, bool create);

    void execute(const std::string& sql);

    /// False if another process still holds the file after `patience_ms`.
    bool try_execute(const std::string& sql, int patience_ms);

    bool in_transaction() const;
    std::int64_t last_id() const;
    bool changed_rows() const;
    const std::string& path() const { return path_; }

private:
    friend class Statement;
    [[noreturn]] void fail() const;

    std::string path_;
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
