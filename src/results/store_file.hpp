#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "results/store.hpp"

namespace meritsweep {

struct WholeEvaluation {
    std::int64_t context = 0;
    Evaluation evaluation;
};

/// One SQLite file in the store's format. What `Store` declares too means the same here. Writes belong
/// between `try_begin` and `commit`.
class StoreFile {
public:
    /// A foreign file or a newer format is refused.
    StoreFile(const std::string& path, Database::Mode mode);
    /// Takes a connection as it is, unchecked.
    explicit StoreFile(Database database);
    StoreFile(const StoreFile&) = delete;
    StoreFile& operator=(const StoreFile&) = delete;

    /// Reads only the header, and so never rolls a journal back.
    static bool has_our_header(const std::string& path);

    std::vector<ContextRow> contexts();
    /// Does nothing if it is there. With the id 0 it gets the next one.
    void add(const ContextRow& context);
    bool has_evaluations(std::int64_t context);

    /// Gives the evaluation's id.
    std::int64_t put(std::int64_t context, const Evaluation& evaluation);
    /// Puts it in the place of any with the same parameters.
    void replace(const WholeEvaluation& whole);
    void forget_failures();

    std::optional<StoredEvaluation> find(std::int64_t context, std::string_view parameters);
    std::string_view rows(std::int64_t evaluation, std::string_view table);
    std::string notes(std::int64_t id);
    std::vector<Failure> failures(std::int64_t most);
    WholeEvaluation load(std::int64_t id);
    /// The least id of an evaluation that is at least `least`.
    std::optional<std::int64_t> id_from(std::int64_t least);

    std::optional<std::string> document(std::string_view name);
    void set_document(std::string_view name, std::string_view json);

    /// `how` is IMMEDIATE, which lets readers in until the commit, or EXCLUSIVE.
    bool try_begin(const char* how, int patience_ms);
    bool is_writing() const { return writing_; }
    /// Also ends a reading.
    bool commit(int patience_ms);
    void roll_back();

    Database& database() { return database_; }

private:
    void release_rows();
    std::int64_t notes_id(const std::string& notes);

    Database database_;
    Statement insert_;
    Statement update_;
    Statement insert_rows_;
    Statement find_;
    Statement find_rows_;
    Statement load_;
    Statement id_from_;
    std::map<std::string, std::int64_t> notes_ids_;
    bool writing_ = false;
    unsigned finds_ = 0;
};

/// Gives `to` the views that meritsweep made in `from`, in place of its own.
void copy_views(StoreFile& from, StoreFile& to);

}  // namespace meritsweep
