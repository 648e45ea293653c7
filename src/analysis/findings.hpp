#pragma once

#include <map>
#include <set>
#include <vector>

#include "results/outcome.hpp"

namespace meritsweep {

/// What keeps a result from a full analysis.
enum class Finding {
    failed_points,
    no_equilibrium,
    empty_cells,
    never_given,
    constant,
    no_spread,
    wide_intervals
};

/// Gathers findings over all results and all combinations of the grid into one statement of each kind.
class SampleFindings {
public:
    void add(Finding finding, std::size_t headline, std::uint64_t combination);

    std::vector<Note> notes(const Study& study, std::uint64_t combinations) const;

private:
    struct Extent {
        std::set<std::size_t> headlines;
        std::uint64_t combinations = 0;
        std::uint64_t last_combination = 0;
    };

    std::map<Finding, Extent> extents_;
};

}  // namespace meritsweep
