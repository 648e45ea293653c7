#pragma once

#include <functional>
#include <string>
#include <vector>

#include "results/outcome.hpp"
#include "results/output_folder.hpp"

namespace meritsweep::test {

/// Writes a table of these rows, in place of any of its name.
void put_table(const TableSpec& layout, const std::vector<std::vector<Value>>& rows, const Study& study,
               OutputFolder& folder, StudyOutcome& outcome);

/// Gives a point's headlines from the values of the swept parameters; none if it has no equilibrium.
using Headlines = std::function<std::vector<double>(const std::vector<Value>& swept)>;

/// Makes `folder` that of a finished sweep of the study's one model.
void store_sweep(const std::string& folder, const Study& study, const Headlines& headlines);

}  // namespace meritsweep::test
