#pragma once

#include "clearing/clearing.hpp"

namespace meritsweep::market_power::network {

/// The median size of the first hour's costs, of those that are not 0; 1 if all are.
double typical_cost(const clearing::Market& market);

/// The most load and inflexible output of any hour, which bounds the noise in a quantity; 1 if there is none.
double typical_mw(const clearing::Market& market);

/// For `cleared_in_scale`. Demand that responds can be far above the load, by which a cut is measured.
inline constexpr double widest_cut = 4e6;

}  // namespace meritsweep::market_power::network
