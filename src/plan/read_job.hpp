#pragma once

#include <string>
#include <vector>

#include "plan/catalogue.hpp"
#include "plan/job.hpp"
#include "plan/study_keys.hpp"
#include "tabular/inputs.hpp"

namespace meritsweep {

struct JobRequest {
    std::string file;
    std::vector<std::string> overrides;  ///< KEY=VALUE, from --set.
};

/// A job but for its systems, and for each study the keys that it came from, to name their lines.
struct JobFile {
    Job job;
    std::vector<StudyKeys> sources;
};

/// Throws InputError.
JobFile read_job(const JobRequest& request, const Catalogue& catalogue, Inputs& inputs);

/// The names of the study's system files: the values of its axis `system`, or else its key.
std::vector<Node> system_files(const StudyKeys& source);

/// The formats among `names` that are wanted beside SVG. Throws InputError.
std::vector<std::string> further_formats(const Node& names);

}  // namespace meritsweep
