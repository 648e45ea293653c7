#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/stopwatch.hpp"
#include "results/documents.hpp"
#include "sweep/master.hpp"

namespace meritsweep {

/// What `status` prints.
struct SweepStatus {
    static constexpr std::size_t most_failures = 10;
    static constexpr std::size_t most_troubles = 10;

    RunRecord run;
    Progress progress;
    std::vector<LongEvaluation> longest;
    std::vector<std::string> failures;
    std::vector<std::string> troubles;
    double age_s = 0;  ///< Since the master wrote it.
};

/// A running sweep's status, as a small file in its folder that goes with this object. So `status` never has
/// to open a live store, where it would wait for others' queries.
class StatusFile {
public:
    explicit StatusFile(const std::string& folder) : path_(path_in(folder)) {}
    ~StatusFile();
    StatusFile(const StatusFile&) = delete;
    StatusFile& operator=(const StatusFile&) = delete;

    /// At most once a second, unless it is `urgent`. A failure to write does not end the sweep.
    void update(const SweepStatus& status, bool urgent = false);

    static std::optional<SweepStatus> read(const std::string& folder);

private:
    static std::string path_in(const std::string& folder) { return folder + "/.meritsweep-status"; }

    std::string path_;
    std::optional<Stopwatch> since_update_;
};

}  // namespace meritsweep
