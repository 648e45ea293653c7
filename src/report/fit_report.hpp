#pragma once

#include <optional>
#include <string>

#include "analysis/surrogate/fit.hpp"

namespace meritsweep {

/// The network's shape, and a table of its errors on the held-out points.
std::string describe(const Fit& fit);

/// Draws predicted against true, a panel for each output. Gives a note if it could not be drawn.
std::optional<std::string> plot_fit(const Fit& fit, const std::string& svg_path);

}  // namespace meritsweep
