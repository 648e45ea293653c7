#pragma once

#include <string>
#include <vector>

#include "core/parameter.hpp"

namespace meritsweep {

// `kind` is "wind" or "solar", and `peak_mw` the highest value of the system's series of that kind.

/// `added_KIND_mw`, and `KIND_capacity_mw`, which sets the output of an added MW.
std::vector<ParameterSpec> added_renewable_parameters(const std::string& kind, Stage stage);

/// Throws ParameterError if capacity is added to a series that has no output.
void check_added_renewable(const Parameters& parameters, const std::string& kind, double peak_mw);

/// The capacity behind the series as it is in the file.
double installed_mw(const Parameters& parameters, const std::string& kind, double peak_mw);

/// The multiple of the series that the added capacity gives.
double added_renewable_scale(const Parameters& parameters, const std::string& kind, double peak_mw);

}  // namespace meritsweep
