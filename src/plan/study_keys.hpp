#pragma once

#include <string>
#include <vector>

#include "tabular/yaml/node.hpp"

namespace meritsweep {

struct JobKey {
    std::string name;
    std::string help;
    bool per_study = true;
};

const std::vector<JobKey>& job_keys();

/// What a job file and --set say about one study, after inheritance: a map like a job with no `studies:`.
struct StudyKeys {
    std::string name;
    Node keys;
    bool inherits_tables = false;
};

/// Puts the --set values for top-level keys into `root`, and gives those for parameters as nodes.
std::vector<Node> apply_overrides(Node& root, const std::vector<std::string>& overrides);

/// A study takes the keys that it lacks from the top level, and `set:` entry by entry.
std::vector<StudyKeys> split_into_studies(const Node& root);

/// Makes `value` the parameter's only setting or axis in the study.
void override_parameter(Node& study, const Node& value, bool as_axis);

}  // namespace meritsweep
