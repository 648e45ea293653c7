#pragma once

#include <cstdint>
#include <memory>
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

/// A row of the table `contexts`: one version of a model on one system.
struct ContextRow {
    std::int64_t id = 0;
    std::string model;
    std::string version;
    std::string system_hash;

    bool operator==(const ContextRow&) const = default;
};

class Lease;
class StoreFile;

/// results.db, as docs/results.md describes it. Writes last once they are committed.
///
/// SQLite cannot commit while a query is open, and a query may stay open all night. Writes then go to a
/// second file of the same format, results.db-pending, and move over once the query has ended. Readers see
/// the two files as one.
class Store {
public:
    static constexpr int format = 1;
    static constexpr const char* file_name = "results.db";

    enum class Access { read, write };

    /// Writing creates the file if need be. A foreign file or a newer format is refused.
    Store(const std::string& path, Access access);
    ~Store();

    /// The store's path in a sweep's folder. Throws InputError if there is none.
    static std::string path_in(const std::string& folder);
    static std::string pending_path(const std::string& path) { return path + "-pending"; }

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
    /// Those of results.db alone, by number.
    std::vector<ContextRow> contexts();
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

    /// Makes the writes last: in the pending file, if a reader still holds results.db after `patience_ms`.
    /// False if a reader holds that file too; the writes then wait for a later call.
    bool commit(int patience_ms);

    bool has_pending() const { return diverted_; }
    /// Moves all that is pending into results.db. False if a reader or a signal leaves some of it.
    bool take_in_pending(int patience_ms);

    /// results.db alone, without what is pending.
    Database& database();

private:
    StoreFile& writable();
    void divert();
    bool take_in_some(int patience_ms);
    bool is_frozen() const;
    void require_lease() const;

    std::string folder_;
    std::unique_ptr<Lease> frozen_by_;  ///< Of a reader whose locks do not reach the run.
    std::unique_ptr<StoreFile> main_;
    std::unique_ptr<StoreFile> pending_;
    std::vector<std::int64_t> uncommitted_;  ///< Evaluations in results.db.
    bool has_lease_ = false;
    bool diverted_ = false;
    bool began_ = false;  ///< A run began, and results.db on the disk still has the earlier one's failures.
};

}  // namespace meritsweep
