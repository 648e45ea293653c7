#include "results/prune.hpp"

#include <fmt/format.h>

#include <set>
#include <stdexcept>

#include "plan/bound_job.hpp"
#include "results/documents.hpp"
#include "results/history.hpp"
#include "results/part_file.hpp"

namespace meritsweep {
namespace {

constexpr int patience_with_readers_ms = 5000;

std::int64_t first_integer(Store& store, const std::string& sql) {
    Statement query(store.database(), sql);
    return query.step() ? query.integer(0) : 0;
}

void execute_alone(Store& store, const std::string& sql) {
    if (store.database().try_execute(sql, patience_with_readers_ms)) return;
    throw std::runtime_error(fmt::format("a query is open on {}. Close it, then run the same command again.",
                                         store.database().path()));
}

void mark_used(const Projection& projection, std::int64_t context, Store& store, std::vector<bool>& is_used) {
    if (!store.has_evaluations(context)) return;
    Cursor cursor(projection);
    for (std::uint64_t evaluation = 0; evaluation < projection.size(); ++evaluation) {
        cursor.move_to(evaluation);
        if (const auto stored = store.find(context, cursor.key()))
            is_used.at(static_cast<std::size_t>(stored->id)) = true;
    }
}

std::vector<std::string> unneeded_part_files(const BoundJob& job, const std::string& version, Store& store,
                                             const std::string& folder) {
    auto paths = part_files_in(folder);
    for (const Projection& projection : job.projections) {
        const std::int64_t context = store.context(projection.system(), projection.model(), version);
        Cursor cursor(projection);
        for (std::uint64_t evaluation = 0; evaluation < projection.size() && !paths.empty(); ++evaluation) {
            cursor.move_to(evaluation);
            const auto stored = store.find(context, cursor.key());
            if (!stored || stored->status == Status::failed || !stored->has_tables(projection.tables()))
                paths.erase(part_file_name(projection, cursor, version));
        }
    }
    std::vector<std::string> unneeded;
    unneeded.reserve(paths.size());
    for (const auto& [name, path] : paths) unneeded.push_back(path);
    return unneeded;
}

}  // namespace

Surplus find_surplus(Store& store, const std::string& folder) {
    const BoundJob last(store.job(), {});
    const std::string version = run_from(store.document("run").value()).version;
    Surplus surplus{.job_file = last.job.file,
                    .part_files = unneeded_part_files(last, version, store, folder)};
    surplus.is_used.resize(static_cast<std::size_t>(first_integer(store, "SELECT max(id) FROM evaluations")) +
                           1);
    std::set<std::int64_t> used;
    for (const Projection& projection : last.projections) {
        const std::int64_t context = store.context(projection.system(), projection.model(), version);
        used.insert(context);
        mark_used(projection, context, store, surplus.is_used);
    }

    const auto contexts = store.contexts();
    std::map<std::string, std::string> versions;
    for (const ContextRow& context : contexts) {
        if (used.contains(context.id)) versions[context.model] = context.version;
    }
    Statement evaluations(store.database(), "SELECT id FROM evaluations WHERE context = ?");
    for (const ContextRow& context : contexts) {
        const Disuse reason = !versions.contains(context.model)               ? Disuse::other_model
                              : versions.at(context.model) != context.version ? Disuse::other_version
                              : !used.contains(context.id)                    ? Disuse::other_system
                                                                              : Disuse::other_point;
        if (reason != Disuse::other_point) surplus.contexts.push_back(context.id);
        std::uint64_t unused = 0;
        for (evaluations.with(context.id); evaluations.step();)
            ++(surplus.is_used.at(static_cast<std::size_t>(evaluations.integer(0))) ? surplus.kept : unused);
        if (unused > 0) surplus.results[{context.model, reason}] += unused;
    }
    store.commit(0);
    return surplus;
}

void drop_surplus(const Surplus& surplus, Store& store) {
    for (const auto& path : surplus.part_files) remove_part_file(path);
    if (surplus.results.empty() && surplus.contexts.empty()) return;
    Database& database = store.database();
    // Blanking the freed pages would copy them all to the journal, and holding changed ones would fill
    // memory.
    database.execute("PRAGMA secure_delete = OFF; PRAGMA cache_spill = ON");
    execute_alone(store, "BEGIN EXCLUSIVE");
    Statement drop_rows(database, "DELETE FROM table_rows WHERE evaluation = ?");
    Statement drop_evaluation(database, "DELETE FROM evaluations WHERE id = ?");
    for (std::size_t id = 1; id < surplus.is_used.size(); ++id) {
        if (surplus.is_used[id]) continue;
        drop_rows.with(static_cast<std::int64_t>(id)).step();
        drop_evaluation.with(static_cast<std::int64_t>(id)).step();
    }
    Statement drop_context(database, "DELETE FROM contexts WHERE id = ?");
    for (const std::int64_t id : surplus.contexts) drop_context.with(id).step();
    database.execute("DELETE FROM notes WHERE id NOT IN (SELECT notes FROM evaluations); COMMIT");

    std::set<std::string> hashes;
    for (const ContextRow& context : store.contexts()) hashes.insert(context.system_hash);
    auto origins = stored_origins(store);
    std::erase_if(origins, [&](const SystemOrigin& origin) { return !hashes.contains(origin.hash); });
    store_origins(store, origins);
    store.commit(patience_with_readers_ms);
}

void shrink_store(Store& store) {
    store.database().execute("PRAGMA cache_spill = ON");
    execute_alone(store, "VACUUM");
}

}  // namespace meritsweep
