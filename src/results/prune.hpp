#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "results/store.hpp"

namespace meritsweep {

/// Why the last job does not use a result. The first that holds is the one given.
enum class Disuse { other_model, other_version, other_system, other_point };

/// What a store holds beyond the needs of its last job.
struct Surplus {
    std::string job_file;
    std::map<std::pair<std::string, Disuse>, std::uint64_t> results;  ///< How many, by model and reason.
    std::uint64_t kept = 0;
    std::vector<bool> is_used;            ///< By the number of the evaluation.
    std::vector<std::int64_t> contexts;   ///< Those that the job does not use.
    std::vector<std::string> part_files;  ///< The paths of those that no unfinished evaluation of it needs.
};

/// `folder` is the sweep's.
Surplus find_surplus(Store& store, const std::string& folder);

/// Drops the part files, then all of the results or none. No run may have written to the store since it was
/// found.
void drop_surplus(const Surplus& surplus, Store& store);

/// Gives the store's unused space back to the disk. That needs room for two copies of what is kept; if it
/// fails, the store is as it was.
void shrink_store(Store& store);

}  // namespace meritsweep
