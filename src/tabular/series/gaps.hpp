#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "tabular/series/hourly_values.hpp"

namespace meritsweep {

const std::vector<std::string>& fill_rules();

/// Fills the hours that have no value by one of `fill_rules`. False if there is nothing to fill them from.
bool fill_gaps(std::vector<double>& values, const std::string& rule);

/// Turns into gaps the hours that are below `share` of the median of the seven hours around them.
void remove_dips(HourlyValues& hourly, double share);

}  // namespace meritsweep
