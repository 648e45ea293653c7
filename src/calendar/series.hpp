#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "calendar/timeline.hpp"

namespace meritsweep {

/// Hourly values in named columns: one, or one per zone, store or fuel.
struct Series {
    Timeline timeline;
    std::vector<std::string> names;
    std::vector<std::vector<double>> columns;  ///< Each has `timeline.hours` values.

    bool empty() const { return columns.empty(); }

    /// Null if there is no such column, in any letter case.
    const std::vector<double>* find(std::string_view name) const;

    /// The columns added up, hour by hour.
    std::vector<double> total() const;
};

}  // namespace meritsweep
