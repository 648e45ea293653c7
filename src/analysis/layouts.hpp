#pragma once

#include <array>
#include <vector>

#include "plan/job.hpp"

namespace meritsweep {

/// The levels of the quantile columns of `sample_statistics`, in per cent.
inline constexpr std::array<int, 9> quantile_percents{1, 5, 10, 25, 50, 75, 90, 95, 99};

// The derived tables as they are written. A study with nothing in it gives their own columns alone.
TableSpec sensitivity_layout(const Study& study);
TableSpec morris_layout(const Study& study);
TableSpec sample_statistics_layout(const Study& study);
TableSpec total_variance_layout(const Study& study);
TableSpec scenarios_layout(const Study& study);
TableSpec optimum_layout(const Study& study);

/// The columns of `summary` after `status`.
std::vector<Column> headline_columns(const Study& study);

/// Headlines NAME_mean and NAME_variance, by their places in `headline_columns`.
struct MeanAndVariance {
    std::string name;
    std::size_t mean;
    std::size_t variance;
};

std::vector<MeanAndVariance> means_and_variances(const Study& study);

}  // namespace meritsweep
