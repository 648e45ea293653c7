#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "plan/projection.hpp"
#include "results/store.hpp"

namespace meritsweep {

/// The version under which a model's results are stored.
inline const std::string& version_of(const ModelSpec& model, const std::string& program_version) {
    return model.version.empty() ? program_version : model.version;
}

/// What the store knows of the systems that it has seen, the most recently used last.
std::vector<SystemOrigin> stored_origins(Store& store);

/// Writes only if that changes the document.
void store_origins(Store& store, const std::vector<SystemOrigin>& origins);

/// The results that earlier jobs left in a store and today's job does not use. It serves only to tell the
/// user why they are computed again, and never decides what is reused.
class History {
public:
    /// `used` are the job's contexts. Adds the job's systems to those that the store has seen.
    History(const Job& job, const std::set<std::int64_t>& used, Store& store);

    /// The few contexts that `now`, on the system `file`, most likely replaces, the likeliest first.
    std::vector<std::int64_t> forerunners(const ContextRow& now, const std::string& file) const;

    /// What differs, as the end of a sentence: "Clp was 1.17.6, and is now 1.17.9".
    std::string change(std::int64_t before, const ContextRow& now, const std::string& file) const;

private:
    /// Of the contexts with results that the job does not use: their numbers, the most recently used first.
    struct Unused {
        std::vector<std::int64_t> all;
        std::map<std::string, std::vector<std::int64_t>> by_hash;
        std::map<std::string, std::vector<std::int64_t>> by_file;
    };

    std::map<std::int64_t, ContextRow> contexts_;  ///< By number.
    std::map<std::string, Unused> unused_;         ///< By model.
    std::map<std::string, SystemOrigin> earlier_;  ///< By hash.
    std::map<std::string, SystemOrigin> today_;    ///< By file.
};

}  // namespace meritsweep
