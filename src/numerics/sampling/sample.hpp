#pragma once

#include <cstdint>
#include <limits>
#include <string>
#include <vector>

#include "core/value.hpp"

namespace meritsweep {

struct SampledParameter {
    std::string name;
    std::string distribution;       ///< As the job file names it: "uniform", "normal", "values", ...
    std::vector<double> arguments;  ///< The distribution's numbers, in the job file's order.
    std::vector<Value> values;      ///< Listed values; for a list of scenarios, one per row.
    double low = std::numeric_limits<double>::lowest();  ///< Draws are truncated to [low, high].
    double high = std::numeric_limits<double>::max();
    bool whole = false;
};

/// A job's `sample:`, complete enough to give its points with no other input.
struct Sample {
    std::string design;  ///< As the job file names it; "list" for a file of scenarios.
    std::uint64_t count = 0;
    std::uint64_t seed = 1;
    std::uint64_t levels = 4;  ///< Of a Morris design.
    std::vector<SampledParameter> parameters;
    std::vector<std::string> names;  ///< Of a list's scenarios, if it has them.
};

}  // namespace meritsweep
