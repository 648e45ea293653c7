#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "results/database.hpp"
#include "results/evaluation.hpp"
#include "results/outcome.hpp"

namespace meritsweep {

/// A stored evaluation. The views are valid until the store's next `find`.
struct StoredEvaluation {
    std::int64_t id = 0;
    Status status = Status::ok;
    std::string_view reason;
    std::string_view headlines;
    std::int64_t notes = 0;
    std::string_view tables;  ///< The names of those computed, joined by commas.

    bool has_tables(const std::vector<std::string>& names) const;
};

/// results.db, as docs/results.md describes it. Writes last once they are committed.
class Store {
public:
    static constexpr int format = 1;
    static constexpr const char* file_name = "results.db";

    enum class Access { read, write };

    /// Writing creates the file if need be. A foreign file or a newer format is refused.
    Store(const std::string& path, Access access);

    /// The store of a sweep's folder, for reading. Throws InputError if there is none.
    static Store of_sweep(const std::string& folder) { return {path_in(folder), Access::read}; }

    /// The job of the last run. Throws InputError if that never began.
    Job job();

    /// Whether `path` is a store, of any format.
    static bool is_store(const std::string& path);

    /// Makes `job` the one that the documents and views describe, and forgets failures, to try them again.
    void begin_run(const Job& job, const RunRecord& run);

    /// Identifies a model on one system under one version of the program; 0 if it is not there.
    std::int64_t context(const SystemSummary& system, const ModelSpec& model, const std::string& version);
    bool has_evaluations(std::int64_t context);

    /// Adds an evaluation, or adds its tables to the one with the same parameters.
    void put(std::int64_t context, const Evaluation& evaluation);

    std::optional<StoredEvaluation> find(std::int64_t context, std::string_view parameters);
    /// As `Table::json` gave them. Valid until the next call of this or `find`.
    std::string_view rows(std::int64_t evaluation, std::string_view table);
    std::string notes(std::int64_t id);
    std::vector<Failure> failures(std::int64_t most);

    std::optional<std::string> document(std::string_view name);
    void set_document(std::string_view name, std::string_view json);

    /// False if a reader still holds the file after `patience_ms`; the writes then wait for a later call.
    bool commit(int patience_ms);

    Database& database() { return database_; }

private:
    static std::string path_in(const std::string& folder);
    void begin_writing();
    void release_rows();
    std::int64_t notes_id(const std::string& notes);

    Database database_;
    Statement insert_;
    Statement update_;
    Statement insert_rows_;
    Statement find_;
    Statement find_rows_;
    std::map<std::string, std::int64_t> notes_ids_;
    bool writing_ = false;
    unsigned finds_ = 0;
};

}  // namespace meritsweep
