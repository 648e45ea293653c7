#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "plan/bound_job.hpp"
#include "tabular/inputs.hpp"
#include "tabular/yaml/node.hpp"

namespace meritsweep {

struct JobRequest {
    std::string file;
    std::vector<std::string> overrides;  ///< KEY=VALUE, from --set.
};

/// Checks a study's `figures:` and may add to the tables of any study.
using FigureCheck = std::function<void(const Node& figures, std::size_t study, Job& job)>;

/// What the report layer knows about a job, which reading needs.
struct ReportRules {
    FigureCheck check_figures;
    std::vector<TableSpec> derived_tables;
    std::function<std::vector<TableSpec>(const Study&)> derived_layouts;
};

/// Reads a job, its systems and all their files, and checks everything that can be checked without
/// evaluating a model. Throws InputError.
std::shared_ptr<const BoundJob> read_job(const JobRequest& request, Inputs& inputs, const ReportRules& rules);

}  // namespace meritsweep
