#include "results/salvage.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <memory>
#include <set>
#include <utility>
#include <vector>

#include "core/stop.hpp"
#include "core/text.hpp"
#include "results/store_file.hpp"

namespace meritsweep {
namespace {

namespace fs = std::filesystem;

/// SQLite checks how its pages hang together, but not the texts in them. Ours never hold a control
/// character or the byte 255, and what overwrites a page nearly always does.
bool looks_like_json(std::string_view text) {
    unsigned char strange = 0;
    for (const char byte : text)
        strange |= static_cast<unsigned char>(static_cast<unsigned char>(byte + 1) <= 0x20);
    return strange == 0 &&
           ((text.starts_with('[') && text.ends_with(']')) || (text.starts_with('{') && text.ends_with('}')));
}

bool has_sound_texts(Database& database, const char* sql, int columns) {
    for (Statement query(database, sql); query.step();) {
        throw_if_stop_requested();
        for (int column = 0; column < columns; ++column) {
            if (!query.text(column).empty() && !looks_like_json(query.text(column))) return false;
        }
    }
    return true;
}

bool is_sound(const std::string& path) try {
    // A database that is new, foreign or of a newer format is for Store to judge.
    Database database(path, false);
    if (!Statement(database, "SELECT 1 FROM sqlite_master").step() || !StoreFile::has_our_header(path))
        return true;
    if (Statement format(database, "PRAGMA user_version"); format.step() && format.integer(0) > Store::format)
        return true;
    return database.has_sound_pages() &&
           has_sound_texts(database, "SELECT parameters, headlines FROM evaluations", 2) &&
           has_sound_texts(database, "SELECT rows FROM table_rows", 1) &&
           !Statement(
                database,
                "SELECT 1 FROM documents WHERE name IN ('job', 'run', 'progress') AND NOT json_valid(json)")
                .step();
} catch (const DamagedDatabase&) {
    return false;
}

/// Null if even the list of its tables and indexes is damaged.
std::unique_ptr<StoreFile> open_leniently(const std::string& path) try {
    Database database(path, Database::Mode::frozen);
    database.execute("PRAGMA writable_schema = ON; PRAGMA cell_size_check = ON");
    database.execute(
        "SELECT 1 FROM documents, notes, contexts INDEXED BY sqlite_autoindex_contexts_1 WHERE 0;"
        "SELECT 1 FROM table_rows INDEXED BY sqlite_autoindex_table_rows_1 WHERE 0");
    return std::make_unique<StoreFile>(std::move(database));
} catch (const std::runtime_error&) {
    return nullptr;
}

/// False if the damage was in the way.
template <class Action>
bool survives(const Action& action) try {
    action();
    return true;
} catch (const DamagedDatabase&) {
    return false;
}

/// The first page says where the tables start. That is the same in every store, and again the same in every
/// one that was vacuumed. So a copy gets the first page of an empty store. Null if neither kind fits.
std::unique_ptr<StoreFile> open_with_new_first_page(const std::string& damaged, const std::string& workshop) {
    constexpr std::size_t page_bytes = 16384;
    constexpr std::size_t page_count_at = 28;
    const std::string copy = workshop + "/copy.db";
    fs::copy_file(damaged, copy);
    StoreFile blank(workshop + "/blank.db", Database::Mode::create);
    for (const bool vacuumed : {false, true}) {
        if (vacuumed) blank.database().execute("VACUUM");
        std::string page(page_bytes, '\0');
        std::ifstream(blank.database().path(), std::ios::binary).read(page.data(), page_bytes);
        page.replace(page_count_at, 4, 4, '\0');  // "as many as the file has"
        std::fstream(copy, std::ios::binary | std::ios::in | std::ios::out) << page;
        auto file = open_leniently(copy);
        // With the wrong page, every table of every evaluation would seem to be empty.
        if (file && survives([&] { file->database().execute("SELECT rows FROM table_rows LIMIT 1"); }))
            return file;
    }
    return nullptr;
}

/// An empty table has no entry in the index of rows, and a search through a damaged page finds none either.
/// Reading the index in order, as far as it is whole, tells the two apart.
class IndexOfRows {
public:
    explicit IndexOfRows(Database& database) {
        survives([&] { read(database); });
    }

    /// Whether the evaluation has no more tables with rows than were found.
    bool confirms(std::int64_t id, const std::vector<EncodedTable>& tables) const {
        const auto empty = std::ranges::count(tables, "[]", &EncodedTable::rows);
        if (empty == 0) return true;
        const auto [first, last] = std::equal_range(ids_.begin(), ids_.end(), id);
        // The entry just before the damage may be part of it.
        const bool is_reached = is_whole_ || ids_.end() - last > 1;
        return is_reached && last - first == std::ssize(tables) - empty;
    }

private:
    void read(Database& database) {
        // With a condition, SQLite would pass over the damaged entries.
        Statement entries(database,
                          "SELECT evaluation, name FROM table_rows INDEXED BY sqlite_autoindex_table_rows_1 "
                          "ORDER BY evaluation, name");
        for (std::pair<std::int64_t, std::string> last; entries.step();) {
            std::pair entry(entries.integer(0), std::string(entries.text(1)));
            if (entry <= last || entry.second.empty() ||
                std::ranges::any_of(entry.second, [](char c) { return c <= ' ' || c > 'z'; }))
                return;
            last = std::move(entry);
            ids_.push_back(last.first);
        }
        is_whole_ = true;
    }

    std::vector<std::int64_t> ids_;  ///< The evaluation of each entry.
    bool is_whole_ = false;
};

std::uint64_t copy_evaluations(StoreFile& from, StoreFile& to) {
    const IndexOfRows index(from.database());
    std::set<std::int64_t> contexts;
    for (const auto& context : to.contexts()) contexts.insert(context.id);
    Statement check(to.database(), "SELECT 1 WHERE json_valid(?)");
    const auto is_valid = [&](std::string_view json) {
        const bool valid = looks_like_json(json) && check.with(json).step();
        check.reset();
        return valid;
    };
    std::uint64_t saved = 0;
    std::size_t uncommitted_bytes = 0;
    constexpr std::int64_t beyond_any_id = std::int64_t{1} << 40U;
    for (std::int64_t next = 1, last_read = 0; next < beyond_any_id;) {
        throw_if_stop_requested();
        std::int64_t id = 0;
        if (survives([&] { id = from.id_from(next).value_or(0); }) && id == 0) break;
        // The steps over a hole grow with it. An id far ahead may itself be damaged, and is not leapt to.
        if (const std::int64_t step = 1 + (next - last_read) / 64; id < next || id > next + step) {
            next += step;
            continue;
        }
        last_read = id;
        next = id + 1;
        WholeEvaluation whole;
        bool is_whole = survives([&] { whole = from.load(id); }) && contexts.contains(whole.context) &&
                        whole.evaluation.status != Status::failed && is_valid(whole.evaluation.parameters) &&
                        is_valid(whole.evaluation.headlines);
        for (const auto& table : whole.evaluation.tables) is_whole = is_whole && is_valid(table.rows);
        if (!is_whole || !index.confirms(id, whole.evaluation.tables)) continue;
        to.replace(whole);
        ++saved;
        uncommitted_bytes += 100 + whole.evaluation.bytes();
        if (uncommitted_bytes < std::size_t{24} << 20U) continue;
        to.commit(0);
        to.try_begin("IMMEDIATE", 0);
        uncommitted_bytes = 0;
    }
    return saved;
}

std::uint64_t copy_readable(StoreFile& from, StoreFile& to) {
    to.try_begin("IMMEDIATE", 0);
    // The table and its index each hold all of a context.
    for (const char* source : {"NOT INDEXED", "INDEXED BY sqlite_autoindex_contexts_1"}) {
        survives([&] {
            Statement query(from.database(),
                            std::string("SELECT id, model, version, system_hash FROM contexts ") + source);
            while (query.step())
                to.add({query.integer(0), std::string(query.text(1)), std::string(query.text(2)),
                        std::string(query.text(3))});
        });
    }
    for (const char* name : {"job", "run", "pending"}) {
        survives([&] {
            if (const auto json = from.document(name)) to.set_document(name, *json);
        });
    }
    to.database().execute("DELETE FROM documents WHERE NOT json_valid(json)");
    to.set_document("salvaged", "true");
    const std::uint64_t saved = copy_evaluations(from, to);
    to.commit(0);
    return saved;
}

std::string salvage(const std::string& path, const std::string& workshop) {
    fs::remove_all(workshop);
    fs::create_directory(workshop);
    const std::string fresh = workshop + "/new.db";
    std::uint64_t saved = 0;
    {
        StoreFile to(fresh, Database::Mode::create);
        auto from = open_leniently(path);
        if (!from) from = open_with_new_first_page(path, workshop);
        if (from) saved = copy_readable(*from, to);
        if (path.ends_with(Store::pending_path("")) && !to.document("pending"))
            to.set_document("pending", "false");
        if (to.contexts().empty() && !StoreFile::has_our_header(path)) {
            fs::remove_all(workshop);
            throw std::runtime_error(
                fmt::format("{} was not written by meritsweep, or nothing in it can be read. Move it, or "
                            "choose another folder with --out.",
                            path));
        }
    }
    std::string kept = path + ".damaged";
    for (int copy = 2; fs::exists(fs::symlink_status(kept)); ++copy)
        kept = fmt::format("{}.damaged-{}", path, copy);
    fs::rename(path, kept);
    fs::rename(fresh, path);
    fs::remove_all(workshop);
    return fmt::format(
        "{} was damaged. What could be read in it is saved: {}. The damaged file is kept as {}.", path,
        counted(saved, "evaluation"), kept);
}

}  // namespace

std::optional<std::string> salvage_if_damaged(const std::string& folder) {
    const std::string store = folder + "/" + Store::file_name;
    std::vector<std::string> sentences;
    for (const auto& path : {store, Store::pending_path(store)}) {
        if (fs::is_regular_file(path) && !is_sound(path))
            sentences.push_back(salvage(path, folder + "/.meritsweep-salvage"));
    }
    return sentences.empty() ? std::nullopt : std::optional(join(sentences, " "));
}

}  // namespace meritsweep
