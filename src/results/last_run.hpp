#pragma once

#include <optional>
#include <string>

namespace meritsweep {

/// What a folder's run.json says of the run that wrote it.
struct LastRun {
    std::string job_file;  ///< As it was typed, in `working_folder`.
    std::string job_hash;
    std::string working_folder;
    bool partial = true;
};

/// None if there is no such file, or it is not ours.
std::optional<LastRun> read_last_run(const std::string& folder);

/// The file of the job whose results are in `folder`, unless that job is `job_file`: perhaps edited, or
/// moved or copied with its project.
std::optional<std::string> other_job_in(const std::string& folder, const std::string& job_file);

}  // namespace meritsweep
