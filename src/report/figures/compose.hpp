#pragma once

#include <vector>

#include "report/figures/spec.hpp"
#include "results/outcome.hpp"
#include "results/row.hpp"

namespace meritsweep::figures {

/// The figures with their numbers, from the outcome's tables, each of which is read once.
/// A figure that no row reaches has no panels.
std::vector<Drawing> compose(const std::vector<FigureSpec>& figures, const Outcome& outcome);

}  // namespace meritsweep::figures
