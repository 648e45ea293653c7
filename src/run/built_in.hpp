#pragma once

#include <string>
#include <vector>

namespace meritsweep {

/// The release, and after a + a digest of the sources and libraries with which ranks compute and talk.
extern const char* const program_version;

/// The text of slurm/requeue.sbatch.
extern const char* const requeue_script;

/// Digests of the code behind a model's results.
struct ModelSources {
    std::string folder;     ///< In src/models/.
    std::string own;        ///< Of that folder.
    std::string shared;     ///< Of the folders that its includes lead to, and of the encoding of results.
    std::string libraries;  ///< Those that all this code computes with: "boost Eigen Clp".
};

struct Sources {
    std::string release;
    std::string digest;
    std::vector<ModelSources> models;
};

/// As cmake/built_in.cmake found them.
const Sources& built_sources();

}  // namespace meritsweep
