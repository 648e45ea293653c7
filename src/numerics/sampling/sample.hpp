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
    bool own_levels = false;  ///< Of a list in a Morris design: see `needs_own_levels`.
};

enum class SampleDesign { random, latin_hypercube, sobol, saltelli, morris, list };

/// As job files name them. A file of scenarios is a `list`.
inline const std::vector<std::string> design_names{"random",   "latin_hypercube", "sobol",
                                                   "saltelli", "morris",          "list"};

inline const std::string& to_text(SampleDesign design) {
    return design_names[static_cast<std::size_t>(design)];
}

/// A job's `sample:`, complete enough to give its points with no other input.
struct Sample {
    SampleDesign design = SampleDesign::random;
    std::uint64_t count = 0;
    std::uint64_t seed = 1;
    std::uint64_t levels = 4;  ///< Of a Morris design.
    std::vector<SampledParameter> parameters;
    std::vector<std::string> names;  ///< Of a list's scenarios, if it has them.
};

}  // namespace meritsweep
