#pragma once

#include <functional>

#include "clearing/clearing.hpp"

namespace meritsweep::market_power::network {

/// The median size of the first hour's costs, of those that are not 0; 1 if all are.
double typical_cost(const clearing::Market& market);

/// The most load and inflexible output of any hour, which bounds the noise in a quantity; 1 if there is none.
double typical_mw(const clearing::Market& market);

/// Calls `clear` on the market with its placeholders cut, ever less until the dispatch reaches no cut. Leaves
/// `market` as that call left it, with the units at their true sizes.
clearing::Dispatch cleared_in_scale(clearing::Market& market,
                                    const std::function<clearing::Dispatch(clearing::Market&)>& clear);

}  // namespace meritsweep::market_power::network
